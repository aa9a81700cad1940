package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.exception.ExpectedVersionException;
import io.protean.internal.handling.idempotency.IdempotencyKeys;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.concurrent.Deadline;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Makes a repeat wait for the transaction that has its key, as the database's unique index does. */
final class MemoryIdempotencyKeys implements IdempotencyKeys {

    /** Stands in for the database's deadlock detection. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

    private final Clock clock;
    private final Map<String, Claim> claims = new HashMap<>();

    private static final class Claim {
        final String fingerprint;
        final Instant expiry;

        /** Null once it has committed. */
        @Nullable
        UnitOfWork owner;

        @Nullable
        String result;

        @Nullable
        MessageMetadata command;

        Claim(String fingerprint, Instant expiry, UnitOfWork owner) {
            this.fingerprint = fingerprint;
            this.expiry = expiry;
            this.owner = owner;
        }
    }

    MemoryIdempotencyKeys(Clock clock) {
        this.clock = clock;
    }

    @Override
    public synchronized Optional<Earlier> claim(UnitOfWork work, String id, String fingerprint, Duration retention) {
        Claim earlier = awaitOwnOrCommitted(work, id);
        if (earlier != null && !hasExpired(earlier)) {
            return Optional.of(new Earlier(
                    earlier.fingerprint,
                    earlier.result,
                    earlier.command == null ? null : earlier.command.correlationId()));
        }
        Claim claim = new Claim(fingerprint, clock.instant().plus(retention), work);
        claims.put(id, claim);
        work.hooks().afterCommit(() -> commit(claim));
        work.hooks().onRollback(() -> release(id));
        return Optional.empty();
    }

    @Override
    public synchronized void record(String id, String result, MessageMetadata command) {
        Claim claim = requireNonNull(claims.get(id));
        claim.result = result;
        claim.command = command;
    }

    @Override
    public synchronized boolean prune(int limit) {
        claims.values().removeIf(this::hasExpired);
        return false;
    }

    synchronized void rewrite(BiFunction<MessageMetadata, String, String> change) {
        for (Claim claim : claims.values()) {
            if (claim.command != null && claim.result != null) {
                claim.result = change.apply(claim.command, claim.result);
            }
        }
    }

    synchronized void clear() {
        claims.values().removeIf(claim -> claim.owner == null);
    }

    private @Nullable Claim awaitOwnOrCommitted(UnitOfWork work, String id) {
        Deadline deadline = Deadline.in(LONGEST_WAIT);
        Claim claim = claims.get(id);
        while (claim != null && claim.owner != null && !claim.owner.equals(work)) {
            if (deadline.hasPassed() || Thread.currentThread().isInterrupted()) {
                throw new ExpectedVersionException("A command with this idempotency key is still running. Try again.");
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, deadline.remaining().toNanos());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            claim = claims.get(id);
        }
        return claim;
    }

    private boolean hasExpired(Claim claim) {
        return claim.owner == null && !claim.expiry.isAfter(clock.instant());
    }

    private synchronized void commit(Claim claim) {
        claim.owner = null;
        notifyAll();
    }

    private synchronized void release(String id) {
        claims.remove(id);
        notifyAll();
    }
}
