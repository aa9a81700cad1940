package io.protean.internal.delivery.reader;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.broker.CuttingConsumer;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.LeaseLostException;
import io.protean.internal.delivery.inbox.Replay;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Receiver;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.logging.LogEvent;
import io.protean.spi.Broker;
import io.protean.spi.StreamConsumer;
import io.protean.spi.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Keeps a bounded number of one stream's messages in hand, and records those that are done. */
public final class FeedReader implements Loop.DeliveryStep {

    /** How long a finished message may wait for its acknowledgement while others are still being handled. */
    private static final Duration BUSY_WAIT = Duration.ofMillis(100);

    private static final Duration BACKFILL_PAUSE = Duration.ofMillis(20);

    private final Assignment assignment;
    private final Sink sink;
    private final Feed feed;
    private final int batchSize;
    private final int window;
    private final Duration idleWait;
    private final long checkpointDistance;
    private final Source source;
    private final Every checkpoint;
    private final Signal signal = new Signal();
    private final List<Delivery> inHand = new ArrayList<>();
    private final Set<Delivery> settled =
            Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));
    private List<Delivery> undispatched = List.of();
    private final AtomicInteger unfinished = new AtomicInteger();
    private long recorded;
    private volatile boolean behind;
    private BooleanSupplier mustYield = () -> false;

    /** Takes what a reader has read. */
    public interface Sink {

        /** Takes all of the messages or, if it throws, none. It reports each that has been handled or held, from any thread. */
        void accept(List<Delivery> deliveries, Consumer<Delivery> whenSettled);

        void leaseLost();
    }

    public FeedReader(Assignment assignment, Feed feed, Sink sink) {
        this.sink = sink;
        EngineServices services = assignment.services();
        SubscriptionSettings settings = assignment.settings();
        this.assignment = assignment;
        this.feed = feed;
        this.batchSize = settings.get(Option.MESSAGES_PER_TICK);
        this.window = settings.window();
        this.idleWait = settings.idleWait();
        this.checkpointDistance =
                settings.usesBroker() ? Long.MAX_VALUE : settings.get(Option.POSITION_UPDATE_INTERVAL);
        this.source = sourceOf(assignment, feed);
        this.checkpoint = new Every(services.settings().checkpointInterval(), services.clock());
        this.recorded = feed.handled();
    }

    public Feed feed() {
        return feed;
    }

    public Signal signal() {
        return signal;
    }

    /** Whether messages of this stream are in hand, or probably waiting. */
    public boolean isBusy() {
        return behind || unfinished.get() > 0;
    }

    /** Reads nothing while the condition holds. It must be set before the first step. */
    public void yieldWhile(BooleanSupplier condition) {
        mustYield = condition;
    }

    @Override
    public Duration run() throws InterruptedException {
        // Looked at first, so that whatever made the room is recorded before more is read.
        boolean hasRoom = hasRoom(unfinished.get());
        collectFinished();
        try {
            source.acknowledgeIfDue();
            if (progress() > recorded && (progress() - recorded >= checkpointDistance || checkpoint.isDue())) {
                recordProgress();
            }
            if (!hasRoom) {
                return BUSY_WAIT;
            }
            if (mustYield.getAsBoolean()) {
                return BACKFILL_PAUSE;
            }
            if (undispatched.isEmpty()) {
                undispatched = source.next(batchSize, longestWait());
                inHand.addAll(undispatched);
                unfinished.addAndGet(undispatched.size());
                behind = undispatched.size() == batchSize;
            }
            // This may fail on the database, and is then repeated for the same messages.
            sink.accept(undispatched, this::settled);
            undispatched = List.of();
            return Duration.ZERO;
        } catch (LeaseLostException lost) {
            sink.leaseLost();
            return Loop.UNTIL_SIGNALLED;
        } catch (RuntimeException failure) {
            behind = false;
            throw failure;
        }
    }

    @Override
    public Duration longestStep() {
        return source.runsApplicationCode() ? Loop.UNLIMITED : idleWait;
    }

    @Override
    public LogEvent failureEvent() {
        return Channel.SUBSCRIPTION
                .error("subscription.error")
                .with("subscriber", assignment.lease().group())
                .with("stream", feed.stream());
    }

    /** Records and acknowledges what the workers finished. It is called after the loop and the workers have ended. */
    public void finish() {
        try {
            collectFinished();
            if (progress() > recorded) {
                recordProgress();
            }
            source.acknowledge();
        } finally {
            source.disconnect();
        }
    }

    private static Source sourceOf(Assignment assignment, Feed feed) {
        EngineServices services = assignment.services();
        Receiver receiver = assignment.subscription().receiver();
        Replay replay = assignment.lease().replay();
        if (replay != null) {
            return new LogSource(assignment, feed, replay);
        }
        if (!assignment.settings().usesBroker()) {
            return new DatabaseSource(feed, receiver, services);
        }
        Transport transport = services.transports().get(feed.broker());
        if (transport != null) {
            return new TopicSource(assignment, feed, transport);
        }
        Broker broker = requireNonNull(services.brokers().get(feed.broker()));
        String group = assignment.lease().group();
        SizeLimit limit = services.sizeLimit();
        Supplier<StreamConsumer> connect = () -> broker instanceof CuttingConsumer.Host cutting
                ? cutting.consume(
                        feed.stream(),
                        group,
                        services.replica(),
                        feed.limitOfEntries(limit),
                        feed.kind() == Feed.Kind.OTHER_SERVICE)
                : broker.consume(feed.stream(), group, services.replica());
        Runnable requireLease = () -> services.transactions().run(work -> {
            services.replays().fence(assignment.lease());
            return work;
        });
        return new BrokerSource(feed, receiver, services.outbox(), connect, requireLease, limit, services.clock());
    }

    private void settled(Delivery delivery) {
        settled.add(delivery);
        if (hasRoom(unfinished.decrementAndGet())) {
            signal.raise();
        }
    }

    private boolean hasRoom(int unfinished) {
        return unfinished + batchSize <= window;
    }

    private Duration longestWait() {
        if (behind) {
            // Find out at once whether there is more, since the backfill lane gives way until then.
            return Duration.ZERO;
        }
        Duration wait = inHand.isEmpty() ? idleWait : Every.shorter(idleWait, BUSY_WAIT);
        return progress() > recorded ? Every.shorter(wait, checkpoint.remaining()) : wait;
    }

    private void collectFinished() {
        inHand.removeIf(delivery -> {
            boolean finished = settled.remove(delivery);
            if (finished) {
                source.finished(delivery);
            }
            return finished;
        });
    }

    /** The position through which nothing is in hand any more. */
    private long progress() {
        for (Delivery delivery : inHand) {
            if (delivery.position() > 0) {
                return delivery.position() - 1;
            }
        }
        return source.lastPosition();
    }

    private void recordProgress() {
        long position = progress();
        assignment.services().inbox().advance(assignment.lease(), feed, position);
        recorded = position;
    }
}
