package io.protean.internal.outbox;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.broker.Broker;
import io.protean.internal.loop.Backoff;
import io.protean.internal.loop.Every;
import io.protean.internal.loop.Loop;
import io.protean.internal.message.Stamp;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Takes committed events to one broker. Every replica runs one, with no leader: the database gives out positions, and
 * the broker accepts each position once and in order.
 */
public final class Relay implements Loop.Step {

    /** How soon a broker that has lost entries, or a relay that died halfway, is noticed while nothing is sent. */
    private static final Duration SURVEY_INTERVAL = Duration.ofSeconds(1);

    private final Target target;
    private final Outbox outbox;
    private final StreamHeads heads;
    private final OutboxSettings settings;
    private final Clock clock;
    private final Every survey;
    private final Map<Integer, Backlog> backlogs = new LinkedHashMap<>();

    /**
     * Where a relay takes events.
     *
     * @param broker null if nothing in this process uses it; events are then only given their positions
     */
    public record Target(String name, @Nullable Broker broker, Format format) {}

    /** Turns a stored message into what goes on a stream. An empty result is not sent. */
    public interface Format {

        /** A message too damaged to stamp is left out; subscriptions then fetch it from the outbox and park it. */
        Format STAMPED = (entry, timeline) -> requireNonNullElse(
                new Stamp(timeline, entry.position()).applyTo(entry.body(), entry.messageId()), new byte[0]);

        byte[] apply(Outbox.Entry entry, String timeline);
    }

    /** A stream on which the broker may lack something. */
    private static final class Backlog {
        OutboxStream stream;
        long next;
        boolean recordProgress;
        Instant notBefore = Instant.MIN;
        final Backoff backoff;

        Backlog(OutboxStream stream, long next) {
            this.stream = stream;
            this.next = next;
            this.backoff = new Backoff("Publishing to " + stream.name());
        }
    }

    public Relay(Target target, Outbox outbox, StreamHeads heads, OutboxSettings settings, Clock clock) {
        this.target = target;
        this.outbox = outbox;
        this.heads = heads;
        this.settings = settings;
        this.clock = clock;
        this.survey = new Every(SURVEY_INTERVAL, clock);
    }

    @Override
    public Duration run() throws InterruptedException {
        long numbered = 0;
        for (Outbox.Numbered run : outbox.number(target.name(), settings.messagesPerTick())) {
            numbered += run.stream().head() - run.first() + 1;
            heads.note(run.stream());
            note(run.stream(), run.first());
        }
        boolean more = numbered >= settings.messagesPerTick();
        if (survey.isDue()) {
            outbox.streams(target.name()).stream()
                    .filter(stream -> stream.settled() < stream.head())
                    .forEach(this::verify);
        }
        Broker broker = target.broker();
        if (broker != null) {
            more |= publishLane(broker, false) || publishLane(broker, true);
        }
        return more ? Duration.ZERO : settings.tickInterval();
    }

    /** Offers the broker nothing, to learn from its answer how far it really is. */
    private void verify(OutboxStream stream) {
        if (target.broker() != null) {
            note(stream, stream.head() + 1).recordProgress = true;
        } else if (stream.published() < stream.head()
                && stream.groups().isEmpty()
                && !stream.subscriptions().isEmpty()) {
            // All its readers take it from the database, so its rows must not be kept for a broker.
            outbox.markPublished(stream.id(), stream.head());
        }
    }

    private Backlog note(OutboxStream stream, long next) {
        Backlog backlog = backlogs.computeIfAbsent(stream.id(), first -> new Backlog(stream, next));
        backlog.stream = stream;
        return backlog;
    }

    /** Sends one batch on each stream of a lane, and returns whether one of them has more to send right away. */
    private boolean publishLane(Broker broker, boolean backfill) throws InterruptedException {
        boolean more = false;
        for (Backlog backlog : List.copyOf(backlogs.values())) {
            if (backlog.stream.backfill() != backfill || clock.instant().isBefore(backlog.notBefore)) {
                continue;
            }
            try {
                more |= publishBatch(broker, backlog);
                backlog.backoff.succeeded();
            } catch (RuntimeException failure) {
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
                backlog.notBefore = clock.instant().plus(backlog.backoff.failed(failure));
            }
        }
        return more;
    }

    private boolean publishBatch(Broker broker, Backlog backlog) {
        OutboxStream stream = backlog.stream;
        long through = Math.min(stream.head(), backlog.next + settings.messagesPerTick() - 1);
        List<Outbox.Entry> entries =
                through < backlog.next ? List.of() : outbox.read(stream.id(), backlog.next, through);

        // What the outbox no longer has was needed by nobody.
        long first = entries.isEmpty() ? through + 1 : entries.get(0).position();
        long settled = first > backlog.next ? Math.max(stream.settled(), first - 1) : stream.settled();
        List<byte[]> bodies = new ArrayList<>();
        for (Outbox.Entry entry : entries) {
            if (entry.position() == first + bodies.size()) {
                bodies.add(target.format().apply(entry, stream.timeline()));
            }
        }
        long reached = broker.publish(stream.name(), new Broker.Run(stream.timeline(), settled, first, bodies));

        backlog.next = reached + 1;
        if (backlog.recordProgress && reached > stream.published()) {
            backlog.recordProgress = false;
            outbox.markPublished(stream.id(), Math.min(reached, stream.head()));
        }
        if (reached >= stream.head()) {
            backlogs.remove(stream.id());
        }
        return reached < stream.head();
    }
}
