package io.protean.internal.delivery.topic;

import io.protean.internal.delivery.outbox.Offer;
import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.delivery.outbox.Outlet;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.logging.LogEvent;
import io.protean.internal.support.text.StorableText;
import io.protean.spi.TopicRefusedException;
import io.protean.spi.TopicSender;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Publishes one stream to its topic whenever this replica has the turn.
 *
 * <p>The turn only keeps replicas from getting in each other's way. The order rests on the broker's fence: where to go on
 * is read after the sender has been opened, and the broker takes nothing from a sender once a later one has been opened.
 */
final class TopicPublisher implements Outlet.StreamPublisher {

    private static final Logger logger = LoggerFactory.getLogger(TopicPublisher.class);

    private final TopicOutlet outlet;
    private final Publications publications;
    private final Publications.Turn turn;
    private final TopicBatches batches;
    private final Signal signal = new Signal();
    private volatile OutboxStream offered;
    private @Nullable Sending sending;
    private @Nullable Setback setback;
    private Deadline nextAttempt = Deadline.in(Duration.ZERO);

    /** An open sender, with the stream as it has been left by that sender. */
    private record Sending(TopicSender sender, OutboxStream stream) {}

    /** The last failure, and how far the stream had been published by then. */
    private record Setback(RuntimeException failure, long published) {}

    TopicPublisher(TopicOutlet outlet, OutboxStream stream) {
        this.outlet = outlet;
        this.publications = outlet.publications();
        this.turn = new Publications.Turn(stream.id(), outlet.replica(), outlet.turnTimeout());
        this.batches = new TopicBatches(outlet, turn, outlet.topicOf(stream));
        this.offered = stream;
    }

    @Override
    public Signal signal() {
        return signal;
    }

    @Override
    public void offer(Offer offer) {
        offered = offer.stream();
        signal.raise();
    }

    @Override
    public Duration run() throws InterruptedException {
        if (sending == null) {
            TimeUnit.NANOSECONDS.sleep(nextAttempt.remaining().toNanos());
        }
        try {
            Sending open = sending == null ? open() : sending;
            Duration wait = open == null ? Loop.UNTIL_SIGNALLED : publish(open);
            setback = null;
            return wait;
        } catch (RuntimeException failure) {
            giveWay(failure);
            throw failure;
        }
    }

    @Override
    public Duration longestStep() {
        return restAfterFailure();
    }

    @Override
    public LogEvent failureEvent() {
        return Channel.OUTBOX
                .error("outbox.broker_publish_failed")
                .with("broker", outlet.observer().broker());
    }

    @Override
    public void stopped() {
        close();
        release(null);
    }

    private @Nullable Sending open() {
        Publications.Standing standing = publications.take(turn);
        OutboxStream stream = standing.stream();
        boolean isDone = stream.published() >= stream.head() && !standing.hasParked();
        if (isDone || !standing.ours()) {
            nextAttempt = Deadline.in(standing.ours() ? Duration.ZERO : outlet.heartbeat());
            // That another replica is trying now does not mean that the trouble is over.
            if (!isDone && setback != null && stream.published() <= setback.published()) {
                throw setback.failure();
            }
            return null;
        }
        TopicSender sender = outlet.openSender(stream);
        sending = new Sending(sender, stream);
        // Another replica may have had the turn while the sender was being opened.
        Publications.Standing fenced = publications.take(turn);
        if (!fenced.ours()) {
            close();
            return null;
        }
        batches.begin(fenced.hasParked());
        sending = new Sending(sender, fenced.stream());
        return sending;
    }

    private Duration publish(Sending open) {
        OutboxStream latest = offered;
        OutboxStream stream = open.stream();
        if (!latest.timeline().equals(stream.timeline())) {
            close();
            // The offer may be the one that is out of date, and the next survey replaces it.
            nextAttempt = Deadline.in(outlet.surveyInterval());
            return Duration.ZERO;
        }
        stream = stream.withHead(Math.max(stream.head(), latest.head()));
        Optional<OutboxStream> advanced =
                stream.published() < stream.head() ? batches.sendNext(open.sender(), stream) : Optional.of(stream);
        if (advanced.isEmpty() || !batches.sendParked(open.sender(), advanced.get())) {
            close();
            return Duration.ZERO;
        }
        sending = new Sending(open.sender(), advanced.get());
        return advanced.get().published() < stream.head() ? Duration.ZERO : batches.untilParkedAreDue();
    }

    /** The trouble may be this replica's alone, so the others get a chance. */
    private void giveWay(RuntimeException failure) {
        long published = Math.max(
                offered.published(), sending == null ? 0 : sending.stream().published());
        close();
        if (Thread.currentThread().isInterrupted()) {
            return;
        }
        String refusal = failure instanceof TopicRefusedException ? StorableText.printable(failure.getMessage()) : null;
        if (refusal != null
                && (setback == null || !Objects.equals(setback.failure().getMessage(), failure.getMessage()))) {
            logger.error("The events of {} wait in the outbox, and none is lost. {}", offered.name(), refusal);
        }
        setback = new Setback(failure, published);
        nextAttempt = Deadline.in(restAfterFailure());
        release(refusal);
    }

    private Duration restAfterFailure() {
        return outlet.heartbeat().multipliedBy(2);
    }

    private void release(@Nullable String refusal) {
        try {
            publications.release(turn, refusal);
        } catch (RuntimeException failure) {
            logger.debug("Could not give back the turn at {}", offered.name(), failure);
        }
    }

    private void close() {
        if (sending != null) {
            sending.sender().close();
            sending = null;
        }
    }
}
