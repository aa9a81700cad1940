package io.protean.internal.delivery.processor;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.control.Halt;
import io.protean.internal.delivery.control.Halts;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.model.options.Option;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** Keeps a partition's circuit breaker in step with the database and, while that is open, gives the handler one message at a time. */
final class Prober implements Loop.DeliveryStep {

    /** How soon it learns what another partition or an operator has done. */
    private static final Duration POLL = Duration.ofMillis(500);

    private static final Duration TIME_TO_READ = Duration.ofMillis(20);
    private static final int MOST_READS_IN_VAIN = 100;

    private final CircuitBreaker breaker;
    private final WorkQueue queue;
    private final MessageProcessor processor;
    private final Halts halts;
    private final Clock clock;
    private final String name;
    private final Duration reset;
    private final boolean shared;
    private final int batchSize;
    private int readsInVain;

    Prober(Assignment assignment, CircuitBreaker breaker, WorkQueue queue, MessageProcessor processor) {
        this.breaker = breaker;
        this.queue = queue;
        this.processor = processor;
        this.halts = assignment.services().halts();
        this.clock = assignment.services().clock();
        this.name = assignment.subscription().name();
        this.reset = assignment.settings().get(Option.CIRCUIT_BREAKER_RESET);
        this.batchSize = assignment.settings().get(Option.MESSAGES_PER_TICK);
        this.shared = assignment.lease().partitions() > 1;
    }

    @Override
    public Duration run() throws InterruptedException {
        Halt.OpenBreaker open = breaker.synchronize();
        if (open == null) {
            return shared ? POLL : Loop.UNTIL_SIGNALLED;
        }
        settleExhausted();
        Instant now = clock.instant();
        if (now.isBefore(open.nextProbe())) {
            return Every.shorter(Duration.between(now, open.nextProbe()).plus(stagger()), POLL);
        }
        if (queue.waiting().isEmpty() || !halts.claimProbe(name, now, now.plus(reset))) {
            return Every.shorter(reset, POLL);
        }
        List<Job> fresh = queue.waiting().stream().filter(job -> !job.isHeld()).toList();
        boolean probed = probeWithFresh(fresh);
        if (!probed && fresh.size() >= batchSize && ++readsInVain < MOST_READS_IN_VAIN) {
            // They all wait behind earlier messages, and there may be a witness further on.
            halts.scheduleProbe(name, now);
            return TIME_TO_READ;
        }
        readsInVain = 0;
        probed = probed || probeWithHeld();
        halts.scheduleProbe(name, probed ? clock.instant().plus(reset) : now);
        return probed ? Duration.ZERO : Every.shorter(reset, POLL);
    }

    @Override
    public Duration longestStep() {
        return Loop.UNLIMITED;
    }

    /** That needs no handler, and a pardon would not outlast the lease. */
    private void settleExhausted() throws InterruptedException {
        for (Job job : queue.waiting()) {
            if (job.delivery().attempts().state() == Attempts.State.EXHAUSTED && queue.takeOutOfTurn(job)) {
                processor.process(List.of(job));
            }
        }
    }

    /** Without it, a partition that has only bad messages could win every probe. */
    private Duration stagger() {
        long most = Every.shorter(reset, POLL).toNanos() / 4;
        return Duration.ofNanos(shared ? ThreadLocalRandom.current().nextLong(most) : 0);
    }

    /**
     * A message that has never failed is the best witness. The last aggregate that has been read gives it, and all the rest
     * is held untried, so that a long run of bad messages is passed a batch at a time.
     */
    private boolean probeWithFresh(List<Job> fresh) throws InterruptedException {
        Set<Long> aggregates = new HashSet<>();
        int chosen = -1;
        for (int index = 0; index < fresh.size(); index++) {
            chosen = aggregates.add(fresh.get(index).delivery().key()) ? index : chosen;
        }
        Set<Long> busy = new HashSet<>();
        for (int index = 0; index < fresh.size(); index++) {
            Job job = fresh.get(index);
            if (busy.contains(job.delivery().key()) || !queue.takeOutOfTurn(job)) {
                busy.add(job.delivery().key());
            } else if (index != chosen) {
                processor.process(List.of(job));
            } else if (processor.probe(job)) {
                return true;
            }
        }
        return false;
    }

    /** One that fails goes to the back, so each has its turn. */
    private boolean probeWithHeld() throws InterruptedException {
        List<Job> untriedFirst = queue.waiting().stream()
                .filter(Job::isHeld)
                .sorted(Comparator.comparing(job -> hasFailed(job.delivery().attempts())))
                .toList();
        for (Job job : untriedFirst) {
            if (queue.takeOutOfTurn(job) && processor.probe(job)) {
                return true;
            }
        }
        return false;
    }

    private static boolean hasFailed(Attempts attempts) {
        return !attempts.cause().isEmpty() && !attempts.cause().equals(FailureText.SET_ASIDE);
    }
}
