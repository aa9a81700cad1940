package io.protean.internal.memory;

import io.protean.internal.delivery.broker.Excerpt;
import io.protean.internal.delivery.broker.Mirror;
import io.protean.internal.delivery.deadletter.DeadLetterStore;
import io.protean.internal.delivery.deadletter.StoredLetter;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.HeldMessage;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.subscription.Feed;
import jakarta.persistence.criteria.Selection;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Dead letters in memory. */
final class MemoryDeadLetters implements DeadLetterStore {

    private final NavigableMap<Long, Entry> letters = new TreeMap<>();
    private final String origin = UUID.randomUUID().toString();
    private final MemoryOutbox outbox;
    private final MemoryHeld held;
    private final Clock clock;
    private long lastId;

    private record Entry(
            long id,
            String subscription,
            Feed feed,
            HeldMessage message,
            String type,
            @Nullable String tenant,
            Inbox.GivingUp givingUp) {

        boolean isFromOtherService() {
            return givingUp.mirrored() && feed.foreign();
        }
    }

    MemoryDeadLetters(MemoryOutbox outbox, MemoryHeld held, Clock clock) {
        this.outbox = outbox;
        this.held = held;
        this.clock = clock;
    }

    /** Does nothing if the held message is gone. */
    synchronized void add(long heldId, String type, @Nullable String tenant, Inbox.GivingUp givingUp) {
        held.find(heldId).map(MemoryHeld.Row::message).ifPresent(message -> {
            long id = ++lastId;
            Feed feed = outbox.feed(message.feedId());
            letters.put(id, new Entry(id, outbox.subscriptionOf(feed.id()), feed, message, type, tenant, givingUp));
            if (givingUp.holdsAggregate()) {
                held.keepPlaceFor(heldId, id);
            }
        });
    }

    synchronized void rewrite(UnaryOperator<HeldMessage> change) {
        letters.replaceAll((id, entry) -> {
            Inbox.GivingUp was = entry.givingUp();
            HeldMessage message =
                    change.apply(entry.message().with(entry.message().id(), was.attempts()));
            Inbox.GivingUp givingUp = new Inbox.GivingUp(
                    message.attempts(), was.time(), was.replica(), was.mirrored(), was.holdsAggregate());
            return new Entry(id, entry.subscription(), entry.feed(), message, entry.type(), entry.tenant(), givingUp);
        });
    }

    @Override
    public List<StoredLetter> list(Selection selection, long offset, int limit) {
        return select(selection).stream()
                .skip(offset)
                .limit(limit)
                .map(entry -> describe(entry, entry.givingUp().attempts().cause()))
                .toList();
    }

    @Override
    public List<StoredLetter> headlines(Selection selection, long after, int limit) {
        return select(selection).stream()
                .filter(entry -> entry.id() > after)
                .limit(limit)
                .map(entry -> describe(
                        entry,
                        entry.givingUp().attempts().cause().lines().findFirst().orElse("")))
                .toList();
    }

    @Override
    public long count(Selection selection) {
        return select(selection).size();
    }

    synchronized long count(Predicate<HeldMessage> condition) {
        return letters.values().stream().map(Entry::message).filter(condition).count();
    }

    @Override
    public synchronized Optional<Excerpt> read(long id, int offset, int max) {
        return Optional.ofNullable(letters.get(id))
                .map(entry -> entry.message().body())
                .map(body -> new Excerpt(
                        Arrays.copyOfRange(body, offset, Math.min(body.length, offset + max)), body.length));
    }

    @Override
    public synchronized long replay(Selection selection, Instant now) {
        List<Entry> replayed = remove(selection, Integer.MAX_VALUE);
        Set<List<Number>> aggregates = new HashSet<>();
        for (Entry entry : replayed) {
            HeldMessage message = entry.message();
            boolean first = aggregates.add(List.of(message.feedId(), message.key()));
            if (entry.givingUp().holdsAggregate()) {
                held.revive(message.id(), now);
            } else {
                held.add(message.with(0, Attempts.NONE), first ? now : null, now);
            }
        }
        return replayed.size();
    }

    @Override
    public synchronized long delete(Selection selection, int max) {
        List<Entry> removed = remove(selection, max);
        removed.stream()
                .filter(entry -> entry.givingUp().holdsAggregate())
                .forEach(entry -> held.discard(entry.message().id(), clock.instant()));
        return removed.size();
    }

    @Override
    public List<String> subscriptions() {
        return outbox.subscriptions();
    }

    @Override
    public synchronized List<Depth> depths() {
        return letters.values().stream()
                .collect(Collectors.groupingBy(
                        entry -> new Depth(entry.subscription(), entry.feed().stream(), entry.isFromOtherService(), 0),
                        Collectors.counting()))
                .entrySet()
                .stream()
                .map(group -> new Depth(
                        group.getKey().subscription(),
                        group.getKey().stream(),
                        group.getKey().foreign(),
                        group.getValue()))
                .toList();
    }

    @Override
    public boolean claimMaintenance(Duration interval) {
        return true;
    }

    @Override
    public List<Mirrored> mirrored(String broker) {
        return outbox.streams(broker).stream()
                .map(stream -> {
                    LongSummaryStatistics ids = mirroredIds(stream.id(), 0, Integer.MAX_VALUE).stream()
                            .mapToLong(Long::longValue)
                            .summaryStatistics();
                    return new Mirrored(
                            stream.id(),
                            stream.name(),
                            stream.foreign(),
                            origin + stream.id(),
                            new Mirror.Fingerprint(ids.getCount(), ids.getSum()));
                })
                .toList();
    }

    @Override
    public synchronized List<Long> mirroredIds(int streamId, long after, int max) {
        return letters.tailMap(after, false).values().stream()
                .filter(entry -> entry.givingUp().mirrored() && entry.feed().streamId() == streamId)
                .limit(max)
                .map(Entry::id)
                .toList();
    }

    @Override
    public synchronized Set<Long> existing(List<Long> ids) {
        return ids.stream().filter(letters::containsKey).collect(Collectors.toSet());
    }

    private StoredLetter describe(Entry entry, String cause) {
        Inbox.GivingUp givingUp = entry.givingUp();
        return new StoredLetter(
                entry.id(),
                entry.subscription(),
                entry.feed().stream(),
                entry.message().messageId(),
                entry.type(),
                entry.tenant(),
                givingUp.attempts().count(),
                cause,
                givingUp.time(),
                entry.message().entryId(),
                givingUp.replica(),
                givingUp.holdsAggregate() ? held.behind(entry.message()) : null);
    }

    private List<Entry> remove(Selection selection, int max) {
        List<Entry> removed = select(selection).stream().limit(max).toList();
        removed.forEach(entry -> letters.remove(entry.id()));
        return removed;
    }

    private synchronized List<Entry> select(Selection selection) {
        Set<Long> ids = selection.ids() == null ? letters.keySet() : Set.copyOf(selection.ids());
        return letters.values().stream()
                .filter(entry -> ids.contains(entry.id()))
                .filter(entry -> selection.subscription() == null
                        || selection.subscription().equals(entry.subscription()))
                .filter(entry ->
                        selection.stream() == null || selection.stream().equals(entry.feed().stream()))
                .filter(entry -> selection.failedBefore() == null
                        || (!entry.givingUp().holdsAggregate()
                                && entry.givingUp().time().isBefore(selection.failedBefore())))
                .toList();
    }
}
