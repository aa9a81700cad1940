package io.protean.internal.persistence.unitofwork;

import io.protean.exception.ExpectedVersionException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets the first attempt at a command work on one cached aggregate that has not been compared with the log. The append
 * makes that comparison for nothing. Every other way out of the attempt passes through this class, which makes it then.
 *
 * <p>It is found through the thread and not the unit of work, so that a transaction inside the attempt meets it too.
 */
@SuppressWarnings("ReferenceEquality")
public final class Optimism {
    private static final ThreadLocal<@Nullable Optimism> OPEN = new ThreadLocal<>();

    private final UnitOfWork work;
    private final Class<?> aggregate;
    private @Nullable Object id;
    private @Nullable BooleanSupplier dueCheck;
    private boolean hasEventToAppend;
    private boolean leftToAppend;
    private boolean stale;

    private Optimism(UnitOfWork work, Class<?> aggregate) {
        this.work = work;
        this.aggregate = aggregate;
    }

    static Optimism open(UnitOfWork work, Class<?> aggregate) {
        Optimism optimism = new Optimism(work, aggregate);
        OPEN.set(optimism);
        work.hooks().whenEnded(success -> optimism.close());
        return optimism;
    }

    /** Returns null unless this read may go unchecked. */
    public static @Nullable Optimism forReadOf(Class<?> type, UnitOfWork work) {
        Optimism open = OPEN.get();
        return open != null && open.work == work && open.aggregate == type && open.id == null ? open : null;
    }

    /** Notes the unchecked read, with the way to ask the log whether the copy was current. */
    public void relyOn(Object aggregateId, BooleanSupplier wasCurrent) {
        id = aggregateId;
        dueCheck = wasCurrent;
    }

    /** Notes that an event will be appended on top of the copy, and returns whether the append has to check the copy. */
    public boolean appendsToCopy() {
        hasEventToAppend = true;
        return dueCheck != null;
    }

    /** To be called before anything that a rollback would not take back. It fails if this thread has a stale copy. */
    public static void settle() {
        Optimism open = OPEN.get();
        if (open != null) {
            if (open.isStale()) {
                throw Conflicts.changedSinceRead(open.aggregate.getSimpleName(), open.id, null);
            }
            open.close();
        }
    }

    static void beforeAppend(UnitOfWork work) {
        Optimism open = OPEN.get();
        if (open != null && open.work == work && open.hasEventToAppend && !open.stale) {
            open.leftToAppend = true;
            open.close();
        } else {
            settle();
        }
    }

    /** After the rollback, tells whether the attempt had a stale copy, so that its failure means nothing. */
    boolean voids(Throwable failure) {
        close();
        // A commit that failed in any other way may have gone through, and its own event would then look like
        // another's.
        if (leftToAppend && !(failure instanceof ExpectedVersionException)) {
            return false;
        }
        try {
            return isStale();
        } catch (RuntimeException unanswered) {
            if (unanswered != failure) {
                unanswered.addSuppressed(failure);
            }
            throw unanswered;
        }
    }

    private boolean isStale() {
        if (dueCheck != null) {
            stale = !dueCheck.getAsBoolean();
            dueCheck = null;
        }
        return stale;
    }

    private void close() {
        if (OPEN.get() == this) {
            OPEN.set(null);
        }
    }
}
