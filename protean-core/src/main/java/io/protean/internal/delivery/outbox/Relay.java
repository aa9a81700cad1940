package io.protean.internal.delivery.outbox;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.model.DomainName;
import io.protean.internal.model.message.Stamp;
import io.protean.internal.support.concurrent.BackgroundTasks;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.LoopHealth;
import io.protean.internal.support.concurrent.Service;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.logging.LogEvent;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes committed events to one broker. Every replica that delivers runs one, with no leader: the database gives out positions, and the
 * {@link Outlet} sees to it that the broker gets them in order.
 *
 * <p>This loop only numbers. Each stream is published by a loop of its own, so one that hangs holds up neither the others
 * nor the subscriptions that read from the database.
 */
public final class Relay implements Service, Loop.DeliveryStep {

    private static final Logger logger = LoggerFactory.getLogger(Relay.class);

    /** How soon a broker that has lost entries, or a relay that died halfway, is noticed while nothing is sent. */
    static final Duration SURVEY_INTERVAL = Duration.ofSeconds(1);

    private final Target target;
    private final Outbox outbox;
    private final StreamHeads heads;
    private final OutboxSettings settings;
    private final Every survey;
    private final BatchingPolicy batching;
    private final RelayLoad load = new RelayLoad();
    private final Clock clock;

    private final Map<Integer, Outlet.StreamPublisher> publishers = new HashMap<>();
    private final Map<Integer, OutboxStream> lastSeen = new HashMap<>();
    private final BackgroundTasks loops;

    /**
     * Where a relay takes events.
     *
     * @param domain whose streams it publishes; another domain in the same schema has brokers of its own
     * @param outlet null if nothing in this process uses the broker; events are then only given their positions
     * @param outboxFilled is raised after each commit of this process that has events
     */
    public record Target(
            String name, DomainName domain, @Nullable Outlet outlet, Signal outboxFilled) {}

    /** Turns a stored message into what goes on a stream. An empty result is not sent. */
    public interface Format {

        /** A message too damaged to stamp is left out; subscriptions then fetch it from the outbox and make it a dead letter. */
        Format STAMPED = (entry, timeline) -> requireNonNullElse(
                new Stamp(timeline, entry.position()).applyTo(entry.body(), entry.messageId()), new byte[0]);

        byte[] apply(Outbox.Entry entry, String timeline);
    }

    public Relay(Target target, Outbox outbox, StreamHeads heads, OutboxSettings settings, Clock clock) {
        Outlet outlet = target.outlet();
        this.target = target;
        this.outbox = outbox;
        this.heads = heads;
        this.settings = settings;
        this.survey = new Every(outlet == null ? SURVEY_INTERVAL : outlet.surveyInterval(), clock);
        this.clock = clock;
        this.batching = new BatchingPolicy(settings.messagesPerTick());
        this.loops = new BackgroundTasks(() -> {
            publishers.clear();
            Channel.OUTBOX
                    .debug("outbox.initialized")
                    .with("database_provider", "default")
                    .with("broker_provider", target.name())
                    .log();
            Channel.ENGINE
                    .info("engine.outbox_processor_started")
                    .with("processor", target.name())
                    .log();
            return Stream.concat(
                            Stream.of(new BackgroundTasks.Task("relay-" + target.name(), this, target.outboxFilled())),
                            outlet == null ? Stream.empty() : outlet.tasks().stream())
                    .toList();
        });
    }

    @Override
    public Duration run() {
        long began = System.nanoTime();
        long numbered = 0;
        long production = 0;
        int backfillLimit = batching.backfillLimit(clock.instant());
        List<Outbox.Numbered> runs = target.outlet() == null || !target.outlet().takesEntries()
                ? outbox.number(target.name(), settings.messagesPerTick(), backfillLimit)
                : outbox.numberAndRead(target.name(), settings.messagesPerTick(), backfillLimit);
        Duration took = Duration.ofNanos(System.nanoTime() - began);
        for (Outbox.Numbered run : runs) {
            long events = run.stream().head() - run.first() + 1;
            numbered += events;
            production += run.stream().backfill() ? 0 : events;
            noticeRewind(run.stream(), run.first() - 1);
            heads.note(run.stream());
            offer(new Offer(run.stream(), run.first(), false, run.entries()));
        }
        if (numbered > 0) {
            Channel.OUTBOX.debug("outbox.batch_fetched").with("count", numbered).log();
        }
        if (survey.isDue()) {
            for (OutboxStream stream : outbox.streams(target.name())) {
                noticeRewind(stream, stream.head());
                if (stream.settled() < stream.head()) {
                    verify(stream);
                }
            }
        }
        BatchingPolicy.Next next = batching.after(production, numbered - production, clock.instant());
        Duration rest = load.restAfter(production, took, clock.instant());
        if (next != BatchingPolicy.Next.AT_ONCE && !rest.isZero()) {
            // Deaf to signals, which every commit raises.
            LockSupport.parkNanos(Every.shorter(rest, settings.tickInterval()).toNanos());
            return Duration.ZERO;
        }
        return switch (next) {
            case AT_ONCE -> Duration.ZERO;
            case NEXT_PORTION -> Every.shorter(BatchingPolicy.BETWEEN_PORTIONS, settings.tickInterval());
            case WHEN_SIGNALLED -> settings.tickInterval();
        };
    }

    @Override
    public LogEvent failureEvent() {
        return Channel.OUTBOX.error("outbox.processing_error").with("broker", target.name());
    }

    @Override
    public void start() {
        loops.start();
    }

    @Override
    public void stop(Deadline deadline) {
        loops.stop(deadline);
    }

    @Override
    public Stream<LoopHealth> loops() {
        return loops.loops();
    }

    /** A machine that is reverted together with its memory shows nothing but a head that has gone back. */
    private void noticeRewind(OutboxStream stream, long headBefore) {
        OutboxStream last = lastSeen.get(stream.id());
        if (last != null && last.timeline().equals(stream.timeline()) && headBefore < last.head()) {
            logger.warn(
                    "The database has gone back on {}, from position {} to {}. Delivery starts over from what it holds.",
                    stream.name(),
                    last.head(),
                    headBefore);
            outbox.startOver();
            lastSeen.clear();
        } else {
            lastSeen.put(stream.id(), stream);
        }
    }

    /** Offers the broker nothing, to learn from its answer how far it really is. */
    private void verify(OutboxStream stream) {
        if (target.outlet() != null) {
            offer(new Offer(stream, stream.head() + 1, true, List.of()));
        } else if (stream.published() < stream.head()
                && stream.groups().isEmpty()
                && !stream.subscriptions().isEmpty()) {
            // All its readers take it from the database, so its rows must not be kept for a broker.
            outbox.markPublished(stream, stream.head());
        }
    }

    private void offer(Offer offer) {
        Outlet outlet = target.outlet();
        if (outlet == null || !offer.stream().name().startsWith(target.domain().category(""))) {
            return;
        }
        publishers
                .computeIfAbsent(offer.stream().id(), first -> {
                    Outlet.StreamPublisher publisher = outlet.publisherOf(offer.stream());
                    loops.add(new BackgroundTasks.Task(
                            "publisher-" + target.name() + "-" + offer.stream().name(), publisher, publisher.signal()));
                    return publisher;
                })
                .offer(offer);
    }
}
