package io.protean.internal.persistence.unitofwork;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What is to run around the end of one transaction, and how that has ended. It belongs to the transaction's thread. */
public final class TransactionHooks {
    private final List<Runnable> beforeAppend = new ArrayList<>(0);
    private final List<Runnable> afterAppend = new ArrayList<>();
    private final List<Runnable> lastBeforeCommit = new ArrayList<>();

    /** The newest comes first, as undoing needs. */
    private final Deque<Consumer<Boolean>> whenEnded = new ArrayDeque<>(4);

    private final List<BiConsumer<Boolean, @Nullable Throwable>> whenOver = new ArrayList<>(1);
    private boolean explainsRollback;
    private boolean committed;
    private boolean redoneAfterCrash;
    private boolean partlyCommitted;

    TransactionHooks() {}

    /** Runs an action once all messages are known. Unlike a later one, it leaves the append free to go with the commit. */
    public void beforeAppend(Runnable action) {
        beforeAppend.add(action);
    }

    /** Runs an action once the log has taken the messages. */
    public void afterAppend(Runnable action) {
        afterAppend.add(action);
    }

    /** Runs an action that cannot be taken back, after all that can. */
    public void lastBeforeCommit(Runnable action) {
        lastBeforeCommit.add(action);
    }

    public void afterCommit(Runnable action) {
        whenEnded(success -> {
            if (success) {
                action.run();
            }
        });
    }

    public void onRollback(Runnable undo) {
        whenEnded(success -> {
            if (!success) {
                undo.run();
            }
        });
    }

    /** Tells a listener whether the transaction has committed and, if we began it, what made the commit fail. */
    public void whenOver(BiConsumer<Boolean, @Nullable Throwable> listener) {
        whenOver.add(listener);
    }

    /** Notes that another store has taken a write for good, so that running the work again would repeat that. */
    public void partlyCommitted() {
        partlyCommitted = true;
    }

    public boolean isCommitted() {
        return committed;
    }

    boolean isPartlyCommitted() {
        return partlyCommitted;
    }

    /** Notes that the work is done again if a crash of the database undoes its commit. */
    public void redoneAfterCrash() {
        redoneAfterCrash = true;
    }

    /** Another store's writes would be repeated along with the work. */
    boolean mayCommitWithoutWaiting() {
        return redoneAfterCrash && !partlyCommitted;
    }

    boolean hasActionsBeforeCommit() {
        return !afterAppend.isEmpty() || !lastBeforeCommit.isEmpty();
    }

    void whenEnded(Consumer<Boolean> action) {
        whenEnded.push(action);
    }

    void appending() {
        beforeAppend.forEach(Runnable::run);
    }

    void appended() {
        afterAppend.forEach(Runnable::run);
        lastBeforeCommit.forEach(Runnable::run);
    }

    void ended(boolean success) {
        committed = success;
        whenEnded.forEach(action -> action.accept(success));
    }

    /** Promises a call of {@link #over} after a rollback. */
    void willExplainRollback() {
        explainsRollback = true;
    }

    void overUnlessExplained() {
        if (committed || !explainsRollback) {
            over(null);
        }
    }

    void over(@Nullable Throwable commitFailure) {
        whenOver.forEach(listener -> listener.accept(committed, commitFailure));
        whenOver.clear();
    }
}
