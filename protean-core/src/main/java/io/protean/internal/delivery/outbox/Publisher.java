package io.protean.internal.delivery.outbox;

import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.logging.LogEvent;
import io.protean.spi.Broker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Brings one stream on a broker up to its head, a batch at a time. */
final class Publisher implements Outlet.StreamPublisher {

    private final Broker broker;
    private final Relay.Format format;
    private final Outbox outbox;
    private final int batchSize;
    private final RelayObserver observer;
    private final Signal signal = new Signal();
    private final AtomicReference<@Nullable Offer> offered = new AtomicReference<>();
    private @Nullable Offer backlog;
    private boolean failing;

    Publisher(Broker broker, Relay.Format format, Outbox outbox, int batchSize, RelayObserver observer) {
        this.observer = observer;
        this.broker = broker;
        this.format = format;
        this.outbox = outbox;
        this.batchSize = batchSize;
    }

    @Override
    public Signal signal() {
        return signal;
    }

    @Override
    public void offer(Offer offer) {
        offered.accumulateAndGet(offer, Offer::merge);
        signal.raise();
    }

    @Override
    public Duration run() {
        Offer current = Offer.merge(backlog, offered.getAndSet(null));
        if (current == null) {
            return Loop.UNTIL_SIGNALLED;
        }
        // A later attempt reads the entries again, which also shows whether their timeline still stands.
        backlog = new Offer(current.stream(), current.next(), current.recordProgress(), List.of());
        OutboxStream stream = current.stream();
        long reached = publish(current);
        if (current.recordProgress() && reached > stream.published()) {
            outbox.markPublished(stream, Math.min(reached, stream.head()));
        }
        backlog = reached < stream.head() ? new Offer(stream, reached + 1, false, List.of()) : null;
        return backlog == null ? Loop.UNTIL_SIGNALLED : Duration.ZERO;
    }

    @Override
    public LogEvent failureEvent() {
        return Channel.OUTBOX
                .error(failing ? "outbox.broker_publish_failed" : "outbox.processing_error")
                .with("broker", observer.broker());
    }

    private long publish(Offer offer) {
        OutboxStream stream = offer.stream();
        long next = offer.next();
        long through = Math.min(stream.head(), next + batchSize - 1);
        List<Outbox.Entry> entries =
                through < next || !offer.entries().isEmpty() ? offer.entries() : outbox.read(stream, next, through);
        Broker.Run run = runOf(entries, next, through, stream);
        List<Outbox.Entry> offered = entries.subList(0, run.bodies().size());
        long reached;
        try {
            reached = broker.publish(stream.name(), run);
        } catch (RuntimeException failure) {
            if (!offered.isEmpty() && !Thread.currentThread().isInterrupted()) {
                observer.failed(stream.name(), offered, failure, !failing);
            }
            failing = true;
            throw failure;
        }
        failing = false;
        // A run that would leave a gap is refused whole, and comes again after what is missing.
        if (!offered.isEmpty() && reached >= run.first()) {
            observer.published(stream.name(), offered, (int) Math.min(offered.size(), reached - run.first() + 1));
        }
        return reached;
    }

    private Broker.Run runOf(List<Outbox.Entry> entries, long next, long through, OutboxStream stream) {

        // What the outbox no longer has was needed by nobody.
        long first = entries.isEmpty() ? through + 1 : entries.get(0).position();
        long settled = first > next ? Math.max(stream.settled(), first - 1) : stream.settled();
        List<byte[]> bodies = new ArrayList<>();
        for (Outbox.Entry entry : entries) {
            if (entry.position() == first + bodies.size()) {
                bodies.add(format.apply(entry, stream.timeline()));
            }
        }
        return new Broker.Run(stream.timeline(), settled, first, bodies);
    }
}
