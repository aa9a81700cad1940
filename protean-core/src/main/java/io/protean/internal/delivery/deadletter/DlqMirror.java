package io.protean.internal.delivery.deadletter;

import io.protean.Erasure;
import io.protean.internal.delivery.broker.Mirror;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.deadletter.DeadLetterStore.Mirrored;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import tools.jackson.databind.json.JsonMapper;

/**
 * Keeps the queues on one broker equal to the dead letters in the database. It compares the two and repairs the
 * difference, so a lost Redis, a crash halfway and several replicas at once all end the same way.
 */
public final class DlqMirror implements Loop.Step {

    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);

    /** Counting takes longer the more letters there are, so the pause grows with it. */
    private static final int PAUSE_PER_COUNT = 50;

    private static final Mirror.Fingerprint EMPTY = new Mirror.Fingerprint(0, 0);
    private static final int PAGE = 200;

    private final String broker;
    private final Mirror.Host mirrors;
    private final DeadLetterStore store;
    private final QueueNames queues;
    private final SizeLimit sizeLimit;
    private final DlqEntries entries;
    private final Map<Integer, Long> lastAdded = new HashMap<>();
    private final Set<Integer> knownEmpty = new HashSet<>();
    private final Set<Integer> differedLastTime = new HashSet<>();

    public DlqMirror(
            String broker,
            Mirror.Host mirrors,
            DeadLetterStore store,
            QueueNames queues,
            SizeLimit sizeLimit,
            JsonMapper mapper) {
        this.broker = broker;
        this.mirrors = mirrors;
        this.store = store;
        this.queues = queues;
        this.sizeLimit = sizeLimit;
        this.entries = new DlqEntries(mapper);
    }

    @Override
    public Duration run() {
        long started = System.nanoTime();
        List<Mirrored> streams = store.mirrored(broker);
        Duration pause = Duration.ofNanos(System.nanoTime() - started).multipliedBy(PAUSE_PER_COUNT);
        for (Mirrored wanted : streams) {
            if (!wanted.fingerprint().equals(EMPTY) || !knownEmpty.contains(wanted.streamId())) {
                if (wanted.foreign()) {
                    leaveWritersQueue(wanted);
                }
                reconcile(wanted, mirrors.mirror(queues.of(wanted.stream(), wanted.foreign()), wanted.origin()));
            }
        }
        return Every.longer(CHECK_INTERVAL, Every.shorter(pause, Duration.ofSeconds(30)));
    }

    /**
     * Leaves no entry of a letter that is gone, and renews those of erased letters. It adds a missing one too, so that a step
     * which has read the letter before its erasure has nothing left to add. Any thread may call it.
     */
    public void dropErasedContent() {
        for (Mirrored wanted : store.mirrored(broker)) {
            if (wanted.foreign()) {
                leaveWritersQueue(wanted);
            }
            Mirror mirror = mirrors.mirror(queues.of(wanted.stream(), wanted.foreign()), wanted.origin());
            removeAllBut(store::existing, mirror);
            List<Long> ids = store.mirroredIds(wanted.streamId(), 0, PAGE);
            while (!ids.isEmpty()) {
                store.headlines(new DeadLetterStore.Selection(ids, null, null, null), 0, PAGE).stream()
                        .filter(letter -> letter.cause().endsWith(Erasure.ERASED))
                        .forEach(letter -> store.excerpt(letter.id(), sizeLimit)
                                .ifPresent(body -> mirror.replace(letter.id(), entries.of(letter, body))));
                ids = store.mirroredIds(wanted.streamId(), ids.get(ids.size() - 1), PAGE);
            }
        }
    }

    /** The first release mirrored there, and its replicas may still be running. The writer's own entries stay. */
    private void leaveWritersQueue(Mirrored wanted) {
        Mirror earlier = mirrors.mirror(QueueNames.ofWriter(wanted.stream()), wanted.origin());
        if (earlier.fingerprint().count() != 0) {
            store.withholdFromWriter(wanted.streamId());
            removeAllBut(ids -> Set.of(), earlier);
        }
    }

    private void reconcile(Mirrored wanted, Mirror mirror) {
        int stream = wanted.streamId();
        knownEmpty.remove(stream);
        if (mirror.fingerprint().equals(wanted.fingerprint())) {
            differedLastTime.remove(stream);
            if (wanted.fingerprint().equals(EMPTY)) {
                knownEmpty.add(stream);
            }
            return;
        }
        // New letters are the usual difference, and the cheap one. Only a difference that outlasts them gets a full
        // pass.
        if (addMissing(stream, lastAdded.getOrDefault(stream, 0L), mirror) == 0 && !differedLastTime.add(stream)) {
            addMissing(stream, 0, mirror);
            removeAllBut(store::existing, mirror);
            differedLastTime.remove(stream);
        }
    }

    private int addMissing(int stream, long after, Mirror mirror) {
        int added = 0;
        for (List<Long> ids = store.mirroredIds(stream, after, PAGE); !ids.isEmpty(); ) {
            for (long id : mirror.missing(ids)) {
                for (StoredLetter letter : store.list(DeadLetterStore.Selection.of(id), 0, 1)) {
                    store.excerpt(id, sizeLimit).ifPresent(body -> mirror.add(id, entries.of(letter, body)));
                    added++;
                }
            }
            long last = ids.get(ids.size() - 1);
            lastAdded.merge(stream, last, Math::max);
            ids = store.mirroredIds(stream, last, PAGE);
        }
        return added;
    }

    private static void removeAllBut(Function<List<Long>, Set<Long>> toKeep, Mirror mirror) {
        String from = null;
        do {
            Mirror.Ids page = mirror.ids(from);
            Set<Long> kept = toKeep.apply(page.ids());
            mirror.remove(page.ids().stream().filter(id -> !kept.contains(id)).toList());
            from = page.next();
        } while (from != null);
    }
}
