package io.protean.internal.persistence.unitofwork;

import static java.util.Objects.requireNonNull;

import io.protean.EventSourcedAggregate;
import io.protean.exception.CommitFailedException;
import io.protean.exception.ExpectedVersionException;
import io.protean.exception.ProteanException;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.reflect.Reflection;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The attempts at one piece of work, for the loop in {@link TransactionRunner#run}. It belongs to one thread. */
public final class RetriedTransaction {

    private final TransactionProvider provider;
    private final VersionRetry retry;
    private final boolean mayWait;
    private final boolean joined;
    private TransactionProvider.@Nullable Transaction open;
    private @Nullable UnitOfWork work;
    private @Nullable Optimism optimism;
    private boolean attempted;
    private boolean hadStaleCopy;
    private boolean committing;
    private boolean metDuplicate;
    private int retries;

    RetriedTransaction(TransactionProvider provider, VersionRetry retry, boolean mayWait) {
        this.provider = provider;
        this.retry = retry;
        this.mayWait = mayWait;
        this.joined = provider.inTransaction();
    }

    /** Begins an attempt at a command. The first may read its aggregate unchecked, if it can be repeated unseen. */
    public UnitOfWork beginCommandOn(Class<?> aggregate) {
        boolean repeatable = !attempted && !joined && retry.maxRetries() > 0;
        attempted = true;
        UnitOfWork begun = begin();
        if (repeatable && !begun.handlesInline() && EventSourcedAggregate.class.isAssignableFrom(aggregate)) {
            optimism = Optimism.open(begun, aggregate);
        }
        return begun;
    }

    /** Whether the attempt that has just failed does not count. */
    public boolean hadStaleCopy() {
        return hadStaleCopy;
    }

    public UnitOfWork begin() {
        work = null;
        optimism = null;
        committing = false;
        open = provider.begin();
        UnitOfWork begun = open.work();
        begun.readOnlyGuard().check();
        if (!joined) {
            begun.hooks().willExplainRollback();
        }
        begun.enter();
        work = begun;
        return begun;
    }

    /** A transaction that was joined is only flushed, so that the caller sees the outcome. */
    public void commit() {
        committing = true;
        requireNonNull(work).leave(joined);
        TransactionProvider.Transaction ending = requireNonNull(open);
        open = null;
        ending.commit();
    }

    /** Rolls back, and returns only if the work should run again. */
    public void retryOrThrow(Throwable thrown) {
        if (work != null && !committing) {
            work.leave(false);
        }
        Throwable failure = open == null ? thrown : open.rollBack(thrown);
        open = null;
        // The owner of a joined transaction has read things that we cannot read again for it.
        if (joined || work == null) {
            throw Reflection.rethrow(failure);
        }
        TransactionHooks hooks = work.hooks();
        hooks.over(committing ? failure : null);
        if (hooks.isCommitted()) {
            throw Reflection.rethrow(failure);
        }
        hadStaleCopy = optimism != null && optimism.voids(failure);
        if (hadStaleCopy) {
            return;
        }
        // The domain's own refusals are reported with their call.
        if (committing && (failure instanceof CommitFailedException || !(failure instanceof ProteanException))) {
            Channel.UNIT_OF_WORK.error("uow.commit_failed").causedBy(failure).log();
        }
        if (!(failure instanceof ExpectedVersionException conflict)) {
            throw Reflection.rethrow(failure);
        }
        if (hooks.isPartlyCommitted()) {
            throw new CommitFailedException(
                    "Part of this work has been stored in a database that commits by itself, and the rest was refused: "
                            + conflict.getMessage() + " Check what is stored before you repeat it.");
        }
        awaitRetry(conflict);
    }

    /** The loser of a find-or-create race finds the row at once. A second duplicate is a real one. */
    private void awaitRetry(ExpectedVersionException conflict) {
        boolean duplicate = conflict instanceof DuplicateKeyConflict;
        if (retries >= retry.maxRetries() || (duplicate ? metDuplicate : !mayWait)) {
            throw conflict;
        }
        metDuplicate |= duplicate;
        try {
            TimeUnit.NANOSECONDS.sleep(
                    duplicate ? 0 : retry.delayBefore(retries).toNanos());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw conflict;
        }
        retries++;
    }
}
