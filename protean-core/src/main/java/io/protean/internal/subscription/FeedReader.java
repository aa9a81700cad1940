package io.protean.internal.subscription;

import io.protean.internal.broker.Broker;
import io.protean.internal.loop.Every;
import io.protean.internal.loop.Loop;
import io.protean.internal.loop.Signal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** Keeps a bounded number of one stream's messages in hand, and records those that are done. */
final class FeedReader implements Loop.Step {

    /** How long a finished message may wait for its acknowledgement while others are still being handled. */
    private static final Duration BUSY_WAIT = Duration.ofMillis(100);

    private static final Duration BACKFILL_PAUSE = Duration.ofMillis(20);

    private final Tenure tenure;
    private final Feed feed;
    private final SubscriptionSettings settings;
    private final OrderedSource source;
    private final Every checkpoint;
    private final Signal signal = new Signal();
    private final List<Delivery> inHand = new ArrayList<>();
    private final AtomicInteger unfinished = new AtomicInteger();
    private long recorded;
    private volatile boolean behind;
    private BooleanSupplier mustYield = () -> false;

    FeedReader(Tenure tenure, Feed feed) {
        EngineServices services = tenure.services();
        Broker broker = services.broker(feed.broker());
        this.tenure = tenure;
        this.feed = feed;
        this.settings = tenure.subscription().settings();
        this.source = new OrderedSource(
                feed,
                tenure.subscription().receiver(),
                services.outbox(),
                () -> broker.consume(feed.stream(), tenure.lease().group(), services.replica()),
                services.clock());
        this.checkpoint = new Every(services.settings().checkpointInterval(), services.clock());
        this.recorded = feed.handled();
    }

    Feed feed() {
        return feed;
    }

    Signal signal() {
        return signal;
    }

    /** Whether messages of this stream are in hand, or probably waiting. */
    boolean isBusy() {
        return behind || unfinished.get() > 0;
    }

    /** Reads nothing while the condition holds. It must be set before the first step. */
    void yieldWhile(BooleanSupplier condition) {
        mustYield = condition;
    }

    @Override
    public Duration run() throws InterruptedException {
        collectFinished();
        try {
            source.acknowledge();
            if (progress() > recorded && checkpoint.isDue()) {
                recordProgress();
            }
            if (!hasRoom(unfinished.get())) {
                return BUSY_WAIT;
            }
            if (mustYield.getAsBoolean()) {
                return BACKFILL_PAUSE;
            }
            List<Delivery> batch = source.next(settings.messagesPerTick(), longestWait());
            behind = batch.size() == settings.messagesPerTick();
            dispatch(batch);
            return Duration.ZERO;
        } catch (LeaseLostException lost) {
            tenure.end();
            return Loop.UNTIL_SIGNALLED;
        } catch (RuntimeException failure) {
            behind = false;
            throw failure;
        }
    }

    /** Records and acknowledges what the workers finished. It is called after the loop and the workers have ended. */
    void finish() {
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

    private void dispatch(List<Delivery> batch) {
        List<Delivery> wanted = new ArrayList<>();
        for (Delivery delivery : batch) {
            if (!delivery.isReadable()
                    || tenure.subscription()
                            .receiver()
                            .takes(delivery.envelope().metadata().type())) {
                delivery.whenDone(this::oneFinished);
                wanted.add(delivery);
            } else {
                delivery.done();
            }
        }
        inHand.addAll(batch);
        unfinished.addAndGet(wanted.size());
        tenure.queue().addAll(wanted);
    }

    private void oneFinished() {
        if (hasRoom(unfinished.decrementAndGet())) {
            signal.raise();
        }
    }

    private boolean hasRoom(int unfinished) {
        return unfinished + settings.messagesPerTick() <= settings.window();
    }

    private Duration longestWait() {
        Duration wait = inHand.isEmpty() ? settings.idleWait() : Every.shorter(settings.idleWait(), BUSY_WAIT);
        return progress() > recorded ? Every.shorter(wait, checkpoint.remaining()) : wait;
    }

    private void collectFinished() {
        List<Delivery> remaining = new ArrayList<>();
        for (Delivery delivery : inHand) {
            if (delivery.isDone()) {
                source.finished(delivery);
            } else {
                remaining.add(delivery);
            }
        }
        inHand.clear();
        inHand.addAll(remaining);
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
        tenure.services().inbox().advance(tenure.lease(), feed, position);
        recorded = position;
    }
}
