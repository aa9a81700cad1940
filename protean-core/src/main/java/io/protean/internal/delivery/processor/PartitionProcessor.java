package io.protean.internal.delivery.processor;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.reader.FeedReader;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.model.options.Option;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.LoopHealth;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.logging.Channel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The threads that run a subscription under one lease: a reader for each stream, the workers, and the retries. */
public final class PartitionProcessor implements FeedReader.Sink {

    private static final Logger logger = LoggerFactory.getLogger(PartitionProcessor.class);

    private static final Duration SLOW_HANDLER = Duration.ofSeconds(2);
    private static final Duration REMINDER_INTERVAL = Duration.ofSeconds(30);

    private final Lease lease;
    private final Assignment assignment;
    private final Signal coordinator;
    private final Signal heldChanged = new Signal();
    private final WorkQueue queue;
    private final PartitionInbox inbox;
    private final MessageProcessor processor;
    private final List<FeedReader> readers;
    private final List<Loop> suppliers = new ArrayList<>();
    private final List<Loop> workers = new ArrayList<>();
    private final Thread closer;
    private final AtomicBoolean closing = new AtomicBoolean();
    private volatile boolean over;

    /**
     * Starts the threads.
     *
     * @param coordinator is raised when they should be wound up, and again when they have been
     */
    public PartitionProcessor(Lease lease, Subscription subscription, EngineServices services, Signal coordinator) {
        int concurrency = subscription.settings().get(Option.CONCURRENCY);
        int longestRun = subscription.batched() ? subscription.settings().get(Option.MESSAGES_PER_TICK) : 1;
        this.coordinator = coordinator;
        this.lease = lease;
        this.assignment = new Assignment(lease.narrowedToReplay(), subscription, services);
        this.queue = new WorkQueue(longestRun, concurrency, System::nanoTime, coordinator::raise);
        this.inbox = new PartitionInbox(assignment, queue, heldChanged);
        this.readers = assignment.lease().feeds().stream()
                .filter(feed -> lease.replay() == null ? subscription.reads(feed) : feed.kind() == Feed.Kind.LOG)
                .map(feed -> new FeedReader(assignment, feed, this))
                .toList();
        this.closer = new Thread(this::windUp, "protean-" + lease.group() + "-closer");
        closer.setDaemon(true);

        CircuitBreaker breaker = new CircuitBreaker(assignment, queue);
        this.processor = new MessageProcessor(assignment, queue, inbox, breaker);
        if (subscription.settings().hasCircuitBreaker()) {
            workers.add(Loop.start(
                    lease.group() + "-prober", new Prober(assignment, breaker, queue, processor), breaker.changed()));
        }
        for (int number = 1; number <= concurrency; number++) {
            workers.add(Loop.start(lease.group() + "-worker-" + number, processor, new Signal()));
        }
        suppliers.add(Loop.start(
                lease.group() + "-retries", new RetryScheduler(assignment, queue, heldChanged), heldChanged));
        for (FeedReader reader : readers) {
            if (reader.feed().backfill()) {
                reader.yieldWhile(this::isProductionBusy);
            }
            suppliers.add(Loop.start(lease.group() + "-reader-" + reader.feed().stream(), reader, reader.signal()));
        }
        Channel.SUBSCRIPTION
                .info("subscription.started")
                .with("subscriber", lease.group())
                .log();
    }

    @Override
    public void accept(List<Delivery> deliveries, Consumer<Delivery> whenSettled) {
        MessageRouter router = new MessageRouter(assignment);
        List<Job> jobs = new ArrayList<>();
        List<Delivery> skipped = new ArrayList<>();
        for (Delivery delivery : deliveries) {
            // An unreadable message names no aggregate, so every partition tries to claim it.
            boolean ours = !delivery.message().isReadable() || lease.covers(delivery.key());
            MessageRouter.Route route = ours ? router.of(delivery) : MessageRouter.Route.SKIP;
            if (route == MessageRouter.Route.SKIP || route == MessageRouter.Route.UNWANTED) {
                skipped.add(delivery);
            } else {
                jobs.add(new Job(delivery, route, List.of(), () -> whenSettled.accept(delivery)));
            }
        }
        skipped.forEach(whenSettled);
        queue.addAll(jobs);
    }

    @Override
    public void leaseLost() {
        queue.close();
    }

    public Lease lease() {
        return lease;
    }

    /** How many connections to a broker its readers hold. */
    public long connectionsTo(String broker) {
        return assignment.subscription().settings().usesBroker()
                ? readers.stream()
                        .filter(reader -> reader.feed().broker().equals(broker))
                        .count()
                : 0;
    }

    public void checkRetries() {
        heldChanged.raise();
    }

    public boolean hasEnded() {
        return queue.isClosed();
    }

    /** Whether the threads have ended, and what they did has been recorded. */
    public boolean isOver() {
        return over;
    }

    /** Closing now would idle the other workers for as long as a slow handler takes. */
    public boolean hasSlowHandler() {
        return queue.longestBusy().compareTo(SLOW_HANDLER) > 0;
    }

    public Stream<LoopHealth> loops() {
        return Stream.concat(suppliers.stream(), workers.stream()).map(Loop::health);
    }

    /** The last failure that cost no message anything, and where a slow handler is now. */
    public Stream<String> obstacles() {
        return Stream.concat(
                inbox.recentFreeFailure().map(cause -> "its attempts fail with " + cause),
                workers.stream()
                        .filter(worker -> hasSlowHandler())
                        .flatMap(worker -> whereBusy(worker.health()).stream())
                        .limit(1));
    }

    private Optional<String> whereBusy(LoopHealth worker) {
        List<StackTraceElement> frames = worker.frames().toList();
        if (frames.isEmpty()
                || frames.get(0).getClassName().equals(WorkQueue.class.getName())
                || frames.stream().noneMatch(frame -> frame.getClassName().equals(MessageProcessor.class.getName()))) {
            return Optional.empty();
        }
        String handler = frames.stream()
                .skip(1)
                .filter(frame ->
                        frame.getClassName().endsWith(assignment.subscription().handlerName()))
                .findFirst()
                .map(frame -> ", called from " + frame)
                .orElse("");
        return Optional.of(worker.name() + " " + worker.activity() + handler);
    }

    /** Starts no further message, and lets those that are running finish. It does not wait. */
    public void close() {
        if (closing.compareAndSet(false, true)) {
            queue.close();
            workers.forEach(Loop::stopAfterStep);
            suppliers.forEach(Loop::interrupt);
            closer.start();
        }
    }

    /** Interrupts the handlers that are still running. */
    public void abandon(Deadline deadline) {
        Channel.SUBSCRIPTION
                .info("subscription.cancelled")
                .with("subscriber", lease.group())
                .log();
        inbox.abandon();
        close();
        workers.forEach(Loop::interrupt);
        closer.interrupt();
        workers.forEach(worker -> worker.join(deadline));
    }

    private boolean isProductionBusy() {
        return readers.stream().anyMatch(reader -> !reader.feed().backfill() && reader.isBusy());
    }

    private void windUp() {
        boolean readersEnded = awaitEnd(suppliers);
        boolean workersEnded = awaitEnd(workers);
        processor.close();
        for (FeedReader reader : readersEnded ? readers : List.<FeedReader>of()) {
            try {
                reader.finish();
            } catch (RuntimeException failure) {
                // The inbox marks are committed, so the next owner only reads a little again.
                logger.debug("Could not record the last progress on {}", reader.feed().stream(), failure);
            }
        }
        Channel.SUBSCRIPTION
                .info("subscription.shutdown")
                .with("subscriber", lease.group())
                .log();
        over = workersEnded;
        coordinator.raise();
    }

    /** Returns false if this thread is interrupted first. */
    private boolean awaitEnd(List<Loop> loops) {
        while (!loops.stream().allMatch(loop -> loop.join(Deadline.in(REMINDER_INTERVAL)))) {
            if (Thread.currentThread().isInterrupted()) {
                return false;
            }
            logger.warn("{} is stopped, and waits for a running handler before it is handed over", lease().group());
        }
        return true;
    }
}
