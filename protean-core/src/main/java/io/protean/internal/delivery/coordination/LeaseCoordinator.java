package io.protean.internal.delivery.coordination;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.processor.PartitionProcessor;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.LoopHealth;
import io.protean.internal.support.concurrent.Service;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.reflect.Causes;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps this replica alive in the database, and runs the subscriptions that fall to it. */
public final class LeaseCoordinator implements Service, Loop.DeliveryStep {

    private static final Logger logger = LoggerFactory.getLogger(LeaseCoordinator.class);
    private static final Duration TIME_TO_END = Duration.ofSeconds(1);
    private static final Duration STOP_POLL = Duration.ofMillis(5);

    private final Map<String, Subscription> subscriptions = new LinkedHashMap<>();
    private final Leases leases;
    private final EngineServices services;

    private final Map<String, BrokerProbe> probes;
    private final Signal signal = new Signal();
    private final Map<String, String> failedTakeovers = new ConcurrentHashMap<>();
    private final Set<PartitionProcessor> running = ConcurrentHashMap.newKeySet();
    private final Map<Integer, PartitionProcessor> owned = new HashMap<>();
    /** Keeps a subscription from starting just after a stop has closed the running ones. */
    private final Object admission = new Object();
    /** A step that was stuck in the database during a stop may still be under way after the next start. */
    private final Object stepping = new Object();

    private Deadline nextHeartbeat = Deadline.in(Duration.ZERO);
    private volatile @Nullable Loop loop;
    private volatile boolean retiring;
    private volatile @Nullable LoopHealth lastDead;

    public LeaseCoordinator(
            List<Subscription> subscriptions, Leases leases, Map<String, BrokerProbe> probes, EngineServices services) {
        subscriptions.forEach(subscription -> this.subscriptions.put(subscription.name(), subscription));
        this.leases = leases;
        this.probes = probes;
        this.services = services;
    }

    @Override
    public synchronized void start() {
        Channel.ENGINE.debug("engine.starting").log();
        if (subscriptions.isEmpty() && services.settings().serving()) {
            Channel.ENGINE.warn("engine.no_subscriptions").log();
        }
        if (loop == null && !subscriptions.isEmpty()) {
            subscriptions.values().stream()
                    .filter(subscription -> services.settings().serving())
                    .forEach(subscription -> {
                        Channel.ENGINE
                                .info(
                                        subscription.isSubscriber()
                                                ? "engine.broker_subscription_started"
                                                : "engine.subscription_started")
                                .with("subscription", subscription.name())
                                .log();
                    });
            retiring = false;
            loop = Loop.start("leases", this, signal, services.settings().keepsJvmAlive());
        }
    }

    @Override
    public Duration run() {
        synchronized (stepping) {
            coordinate();
        }
        return services.settings().heartbeatInterval();
    }

    private void coordinate() {
        releaseFinished();
        owned.values().retainAll(running);
        Map<Integer, LeaseStatus> statuses = new LinkedHashMap<>();
        heartbeat().forEach(status -> statuses.put(status.id(), status));

        for (PartitionProcessor partition : List.copyOf(owned.values())) {
            review(partition, statuses.get(partition.lease().id()));
        }
        for (Subscription subscription : subscriptions.values()) {
            List<LeaseStatus> own = statuses.values().stream()
                    .filter(status -> status.subscription().equals(subscription.name()))
                    .toList();
            if (own.isEmpty()) {
                // This replica was cut off for so long that its deployment has been forgotten.
                services.registry()
                        .register(List.of(subscription), services.settings().serving());
            } else if (isCandidate()) {
                takeWhatIsFree(subscription, own);
            }
        }
        statuses.values().stream()
                .filter(this::isIdleHere)
                .forEach(status -> leases.release(status.id(), status.epoch()));
    }

    private List<LeaseStatus> heartbeat() {
        nextHeartbeat = Deadline.in(services.settings().heartbeatInterval());
        return leases.heartbeat(
                services.replica(),
                List.copyOf(subscriptions.values()),
                subscriptions.values().stream().filter(this::isCutOff).toList(),
                isCandidate(),
                services.settings().leaseTimeout());
    }

    private boolean isCutOff(Subscription subscription) {
        return subscription
                .brokerStreams()
                .anyMatch(stream -> requireNonNull(probes.get(stream.broker())).isCutOff());
    }

    /** As after a release that did not go through, or a takeover whose answer was lost. Nobody else would take it. */
    private boolean isIdleHere(LeaseStatus status) {
        return services.replica().equals(status.owner())
                && running.stream().noneMatch(partition -> partition.lease().id() == status.id());
    }

    /** Spares a message that was just scheduled the wait for a heartbeat, if its subscription runs here. */
    public void checkHeldMessages(String subscription) {
        running.stream()
                .filter(partition -> partition.lease().subscription().equals(subscription))
                .forEach(PartitionProcessor::checkRetries);
    }

    public boolean isServing() {
        return loop != null && isCandidate();
    }

    /** How many subscriptions, or partitions of them, run here now. */
    public int running() {
        return running.size();
    }

    public long connectionsTo(String broker) {
        return running.stream()
                .mapToLong(partition -> partition.connectionsTo(broker))
                .sum();
    }

    public void checkLeases() {
        signal.raise();
    }

    private boolean isCandidate() {
        return services.settings().serving() && !retiring;
    }

    private void takeWhatIsFree(Subscription subscription, List<LeaseStatus> statuses) {
        List<LeaseStatus> free = statuses.stream()
                .filter(status -> status.owner() == null || services.replica().equals(status.owner()))
                .filter(status -> !owned.containsKey(status.id()))
                // After a pause its handlers may still be finishing, and taking the lease would end their transactions.
                .filter(status -> status.owner() == null || isIdleHere(status))
                .toList();
        if (statuses.get(0).repartitioning() && free.size() == statuses.size()) {
            leases.repartition(subscription.name(), services.replica());
        }
        for (LeaseStatus status : free) {
            if (status.isMeantFor(services.replica())) {
                // Each takeover may wait for the former owner, and together they could outlast this replica's own
                // leases.
                if (nextHeartbeat.hasPassed()) {
                    heartbeat();
                }
                take(status);
            }
        }
    }

    private void take(LeaseStatus status) {
        try {
            leases.acquire(status.id(), services.replica()).ifPresent(this::own);
            failedTakeovers.remove(status.subscription());
        } catch (RuntimeException failure) {
            // One lease that cannot be had yet must not keep the replica from its others.
            String cause = StorableText.printable(Causes.brief(failure));
            if (!cause.equals(failedTakeovers.put(status.subscription(), cause))) {
                logger.warn("Could not take a lease of {}: {}", status.subscription(), cause);
            }
        }
    }

    /** What this replica knows about why a subscription stands still. */
    public Stream<String> obstaclesTo(String subscription) {
        return Stream.concat(
                Stream.ofNullable(failedTakeovers.get(subscription))
                        .map(cause -> "taking its lease fails with " + cause),
                running.stream()
                        .filter(partition -> partition.lease().subscription().equals(subscription))
                        .flatMap(PartitionProcessor::obstacles));
    }

    @Override
    public synchronized void stop(Deadline deadline) {
        Loop thread = loop;
        if (thread == null) {
            return;
        }
        Channel.ENGINE.info("engine.shutting_down").log();
        Channel.ENGINE
                .debug("engine.draining_tasks")
                .with("count", running.size())
                .log();
        synchronized (admission) {
            retiring = true;
        }
        running.forEach(PartitionProcessor::close);
        // The heartbeat goes on meanwhile, so that nobody takes a running handler for a frozen one.
        while (!running.stream().allMatch(PartitionProcessor::isOver)
                && !deadline.hasPassed()
                && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(STOP_POLL.toNanos());
        }
        thread.stopAfterStep();
        if (!thread.join(Deadline.in(TIME_TO_END))) {
            thread.interrupt();
        }
        boolean threadEnded = thread.join(Deadline.in(TIME_TO_END));
        loop = null;
        abandonUnfinished();
        if (threadEnded) {
            leave();
        }
        running.clear();
        Channel.ENGINE.info("engine.subscriptions_stopped").log();
    }

    @Override
    public Stream<LoopHealth> loops() {
        return Stream.of(
                        Stream.ofNullable(loop).map(Loop::health),
                        running.stream().flatMap(PartitionProcessor::loops),
                        Stream.ofNullable(lastDead))
                .flatMap(Function.identity())
                .distinct();
    }

    private void review(PartitionProcessor partition, @Nullable LeaseStatus status) {
        Lease lease = partition.lease();
        if (status != null && status.paused()) {
            logger.info("Stopping {}, which has been paused", lease.group());
            partition.close();
            owned.remove(lease.id());
        } else if (status == null
                || status.epoch() != lease.epoch()
                || !services.replica().equals(status.owner())) {
            logger.warn(
                    "Lost {} to another replica, to a rebuild, a pause or an erasure, or to a restart of the database",
                    lease.group());
            partition.close();
            owned.remove(lease.id());
        } else if (partition.loops().anyMatch(LoopHealth::isDead)) {
            partition.loops().filter(LoopHealth::isDead).forEach(dead -> lastDead = dead);
            partition.close();
        } else if (partition.hasEnded() || (isOutdated(lease, status) && !partition.hasSlowHandler())) {
            partition.close();
        } else if (status.hasHeldMessages()) {
            partition.checkRetries();
        }
    }

    private boolean isOutdated(Lease lease, LeaseStatus status) {
        return !status.isMeantFor(services.replica())
                || status.feeds() != lease.feeds().size();
    }

    private void own(Lease lease) {
        synchronized (admission) {
            if (!retiring) {
                startRunning(lease);
                return;
            }
        }
        leases.release(lease.id(), lease.epoch());
    }

    private void startRunning(Lease lease) {
        logger.info("Running {}{}", lease.group(), lease.afterCrash() ? ", whose previous owner vanished" : "");
        PartitionProcessor partition = new PartitionProcessor(
                lease, requireNonNull(subscriptions.get(lease.subscription())), services, signal);
        owned.put(lease.id(), partition);
        running.add(partition);
    }

    private void releaseFinished() {
        for (PartitionProcessor partition : List.copyOf(running)) {
            if (partition.isOver()) {
                leases.release(partition.lease().id(), partition.lease().epoch());
                running.remove(partition);
            }
        }
    }

    private void abandonUnfinished() {
        Deadline deadline = Deadline.in(TIME_TO_END);
        for (PartitionProcessor partition : running) {
            if (!partition.isOver()) {
                logger.warn(
                        "{} did not finish within protean.server.shutdown-timeout. What it has not committed will be"
                                + " delivered again.",
                        partition.lease().group());
                partition.abandon(deadline);
            }
        }
    }

    private void leave() {
        try {
            releaseFinished();
            leases.leave(services.replica());
        } catch (RuntimeException failure) {
            Channel.ENGINE.error("engine.cleanup_failed").causedBy(failure).log();
            logger.warn("Could not hand over; other replicas take over when the leases expire: {}", failure.toString());
        }
    }
}
