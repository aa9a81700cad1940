package io.protean.internal.delivery.processor;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.HeldMessage;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.inbox.LeaseLostException;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.concurrent.Backoff;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.reflect.Causes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@link Inbox} as one partition's workers use it: in transactions that prove the lease, and through outages. */
final class PartitionInbox {

    private static final Duration FAILURE_EXPLAINS_A_STALL = Duration.ofMinutes(1);

    private final Lease lease;
    private final EngineServices services;
    private final Inbox inbox;
    private final WorkQueue queue;
    private final Signal heldChanged;
    private volatile boolean abandoned;
    private volatile @Nullable FreeFailure lastFreeFailure;

    private record FreeFailure(String cause, Deadline stale) {}

    PartitionInbox(Assignment assignment, WorkQueue queue, Signal heldChanged) {
        this.lease = assignment.lease();
        this.services = assignment.services();
        this.inbox = services.inbox();
        this.queue = queue;
        this.heldChanged = heldChanged;
    }

    /** Runs one transaction. Returns its failure, or null if it has committed. */
    @Nullable
    Throwable attempt(Consumer<UnitOfWork> transaction) {
        try {
            services.transactions().runWithoutWaiting(work -> {
                transaction.accept(work);
                return work;
            });
            return null;
        } catch (Throwable failure) {
            if (abandoned || failure instanceof LeaseLostException) {
                throw new LeaseLostException(lease);
            }
            // A handler may have left the flag set, which would make the bookkeeping fail.
            Thread.interrupted();
            return failure;
        }
    }

    /** Marks messages as dealt with in the current transaction, and returns those that are its to handle. */
    List<Delivery> take(List<Delivery> deliveries) {
        if (deliveries.get(0).held() != null) {
            return deliveries.subList(0, release(deliveries));
        }
        return claim(deliveries);
    }

    /**
     * Records what has become of a message that was not handled, and holds the message if it is not held yet.
     *
     * @return false if it turns out to be done, as after a commit whose answer was lost
     */
    boolean save(Delivery delivery, Attempts attempts, Instant due) throws InterruptedException {
        HeldMessage held = delivery.held();
        if (held != null) {
            persistently(() -> inbox.update(lease, held, attempts, due));
            return true;
        }
        AtomicBoolean stillOpen = new AtomicBoolean();
        persistently(() -> {
            Delivery placed = withHomes(List.of(delivery)).get(0);
            Inbox.Claim claim = inbox.claim(lease, List.of(placed)).get(0);
            stillOpen.set(claim != Inbox.Claim.DONE);
            if (stillOpen.get()) {
                inbox.hold(placed, attempts, claim == Inbox.Claim.BEHIND ? null : due);
            }
        });
        heldChanged.raise();
        return stillOpen.get();
    }

    void drop(Delivery held) throws InterruptedException {
        persistently(() -> release(List.of(held)));
    }

    /** Removes a held message, and keeps it as a dead letter if asked to. Returns the failure, or null if that has committed. */
    @Nullable
    Throwable giveUp(Delivery held, Inbox.GivingUp circumstances, boolean asDeadLetter) {
        return attempt(work -> {
            if (asDeadLetter) {
                // The update locks the held message, whose bytes the letter takes over.
                inbox.update(lease, requireNonNull(held.held()), circumstances.attempts(), circumstances.time());
                inbox.deadLetter(held, circumstances);
            }
            release(List.of(held));
        });
    }

    /** Says that running handlers are about to be interrupted, so that their failures are not held against their messages. */
    void abandon() {
        abandoned = true;
    }

    /** Keeps a failure that no message pays for, since such failures can go on for ever. */
    void noteFreeFailure(Throwable failure) {
        lastFreeFailure = new FreeFailure(Causes.brief(failure), Deadline.in(FAILURE_EXPLAINS_A_STALL));
    }

    Stream<String> recentFreeFailure() {
        return Stream.ofNullable(lastFreeFailure)
                .filter(last -> !last.stale().hasPassed())
                .map(FreeFailure::cause);
    }

    private List<Delivery> claim(List<Delivery> fresh) {
        List<Delivery> placed = withHomes(fresh);
        List<Inbox.Claim> claims = inbox.claim(lease, placed);
        List<Delivery> toHandle = new ArrayList<>();
        for (int index = 0; index < placed.size(); index++) {
            if (claims.get(index) == Inbox.Claim.BEHIND) {
                inbox.hold(placed.get(index), Attempts.NONE, null);
            } else if (claims.get(index) == Inbox.Claim.FRESH) {
                toHandle.add(placed.get(index));
            }
        }
        return toHandle;
    }

    /** The log does not know lanes, so an event that failed in a replay is held in the production lane. Its backfill waits there. */
    private List<Delivery> withHomes(List<Delivery> fresh) {
        Feed lane = fresh.get(0).feed();
        if (!lane.backfill()) {
            return fresh;
        }
        Set<Long> behind = new HashSet<>();
        fresh.stream()
                .map(delivery -> delivery.heldWithProduction(lease.feeds()).home())
                .distinct()
                .forEach(production -> behind.addAll(inbox.heldKeys(production, fresh)));
        if (!behind.isEmpty()) {
            behind.removeAll(inbox.heldKeys(lane, fresh));
        }
        return fresh.stream()
                .map(delivery ->
                        behind.contains(delivery.key()) ? delivery.heldWithProduction(lease.feeds()) : delivery)
                .toList();
    }

    private int release(List<Delivery> held) {
        return inbox.release(
                lease,
                held.stream().map(each -> requireNonNull(each.held())).toList(),
                services.clock().instant());
    }

    /** Going on without the bookkeeping could let a later message pass this one, so it gives up only when the partition stops. */
    private void persistently(Runnable bookkeeping) throws InterruptedException {
        Backoff backoff = new Backoff("Recording the progress of " + lease.subscription());
        for (Throwable failure; (failure = attempt(work -> bookkeeping.run())) != null; ) {
            if (queue.isClosed()) {
                throw new LeaseLostException(lease);
            }
            noteFreeFailure(failure);
            Thread.sleep(backoff.failed(failure).toMillis());
        }
        backoff.succeeded();
    }
}
