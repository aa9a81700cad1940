package io.protean.internal.persistence.unitofwork;

import io.protean.AggregateRoot;
import io.protean.exception.ConfigurationException;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.Message;
import io.protean.internal.observation.Monitor;
import io.protean.internal.persistence.unitofwork.TrackedAggregate.WrittenEvent;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.logging.LogEvent;
import io.protean.internal.support.structure.RootState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Ties the aggregates of one transaction to its messages. Events are collected whenever their aggregate's row is
 * written and at no other time, which is why state and events cannot part.
 *
 * <p>It belongs to the thread of its transaction.
 */
public final class UnitOfWork {

    /** Far more than any real chain of events, and few enough to stop a cycle within seconds. */
    private static final int MAX_INLINE_ROUNDS = 1000;

    private final UnitOfWorkServices services;
    private final CombinedWorkspace workspace;
    private final ReadOnlyGuard readOnlyGuard;
    private final IdentityHashMap<AggregateRoot, TrackedAggregate> aggregates = new IdentityHashMap<>(4);
    private final StateChecks checks;
    private final List<TrackedAggregate> removed = new ArrayList<>(0);
    private final Queue<WrittenEvent> newEvents = new PriorityQueue<>(
            4, Comparator.comparingLong(written -> written.event().turn()));
    private final Set<TrackedAggregate> awaitingFact = new LinkedHashSet<>();
    private final PendingMessages messages;
    private final TransactionHooks hooks = new TransactionHooks();
    private final Set<AggregateRoot> added = Collections.newSetFromMap(new IdentityHashMap<>(4));
    private final DetachedCopies copies;
    private final FinalAppend append;

    private int depth;

    UnitOfWork(UnitOfWorkServices services, Workspace workspace) {
        this.services = services;
        this.workspace = new CombinedWorkspace(workspace);
        this.readOnlyGuard = new ReadOnlyGuard(this.workspace);
        this.checks = new StateChecks(services.rules(), this.workspace);
        this.messages = new PendingMessages(services);
        this.append = new FinalAppend(services, workspace, hooks);
        this.copies = new DetachedCopies(services.model(), hooks, this::writesOf);
    }

    /** Notes a new aggregate before the provider gives it a version. */
    public void creating(AggregateRoot root) {
        checks.require(track(root, null));
    }

    /** Notes that a stored aggregate has changed, and refuses if it was in no state to. */
    public void changing(AggregateRoot root, Supplier<Object> asLoaded) {
        TrackedAggregate tracked = track(root);
        checks.require(tracked);
        StoredType<?> type = services.model().storedType(root.getClass());
        tracked.checkPreconditionsOnce(() -> {
            if (type.hasPreInvariants()
                    || (type.hasChildren() && services.rules().hasPreconditions(root, workspace::unwrap))) {
                services.rules().checkPreconditions(asLoaded.get(), workspace::unwrap);
            }
        });
    }

    /**
     * Notes that a child of the aggregate has been written without it.
     *
     * @param before its state before that, unless there is no invariant about that state left to judge
     */
    public void childChanged(AggregateRoot root, @Nullable Object before) {
        TrackedAggregate tracked = track(root);
        checks.require(tracked);
        if (before != null) {
            tracked.checkPreconditionsOnce(() -> services.rules().checkPreconditions(before, workspace::unwrap));
        }
        if (tracked.writes() > 0) {
            awaitFact(root);
        }
    }

    /** Returns the version that this transaction stores the aggregate under. */
    public long versionOf(AggregateRoot root) {
        return track(root).version();
    }

    public void written(AggregateRoot root) {
        checks.require(track(root));
        track(root).written(false, newEvents);
        awaitFact(root);
    }

    private void awaitFact(AggregateRoot root) {
        if (services.model()
                .facts()
                .containsKey(services.model().storedType(root.getClass()).category())) {
            awaitingFact.add(track(root));
        }
    }

    public void removed(AggregateRoot root) {
        track(root).written(true, newEvents);
        awaitingFact.remove(track(root));
        removed.add(track(root));
    }

    /** Notes that an instance was read anew. Others may have changed it since it was first seen. */
    public void reloaded(AggregateRoot root) {
        TrackedAggregate tracked = aggregates.get(root);
        if (tracked != null) {
            tracked.reloaded();
        }
    }

    public DetachedCopies copies() {
        return copies;
    }

    /** Notes that the application expects this instance's events to be stored. */
    public void added(AggregateRoot root) {
        added.add(root);
        touched(root);
    }

    /** Notes that the transaction has taken this copy's state, and so will not see what is raised on it from now on. */
    public void copied(AggregateRoot copy) {
        added.add(copy);
    }

    /** Notes that the message being handled belongs in this aggregate's history. */
    public void touched(AggregateRoot root) {
        messages.touched(root, MessageContext.current());
    }

    /** Returns the objects that someone other than the provider holds for the transaction, created on first use. */
    public Changes changesOf(Object owner, Supplier<? extends Changes> create) {
        return workspace.changesOf(owner, create);
    }

    public StateChecks checks() {
        return checks;
    }

    public TransactionHooks hooks() {
        return hooks;
    }

    public void record(Message command) {
        messages.addCommand(command);
    }

    /** Has each event of an event-sourced aggregate take a step on its way to the log. */
    public void passSourcedEventsThrough(UnaryOperator<Message> step) {
        messages.passSourcedEventsThrough(step);
    }

    /** Whether event handlers run inside this transaction. */
    boolean handlesInline() {
        return services.inlineHandlers() != null;
    }

    public Workspace workspace() {
        return workspace;
    }

    public ReadOnlyGuard readOnlyGuard() {
        return readOnlyGuard;
    }

    /** Checks and writes all changes so far, and runs inline handlers until no event is left. */
    private void settle() {
        Consumer<Message> inlineHandlers = services.inlineHandlers();
        for (int round = 0; ; round++) {
            List<Message> events = checkAndWrite();
            if (inlineHandlers == null || events.isEmpty()) {
                return;
            }
            if (round == MAX_INLINE_ROUNDS) {
                throw new ConfigurationException("Event handlers were still raising "
                        + events.get(0).type().name() + " after " + round + " rounds. Break the cycle between them.");
            }
            enter();
            try {
                events.forEach(inlineHandlers);
            } finally {
                leave(false);
            }
        }
    }

    /** Lets the next message of a batch see what it would see in a transaction of its own. */
    public void settleAndClear() {
        settle();
        workspace.clear();
    }

    /** Does all that must precede the commit. */
    public void complete() {
        LogEvent committing = Channel.UNIT_OF_WORK.debug("uow.committing");
        if (committing.isOn()) {
            committing
                    .with("uow_id", Integer.toHexString(System.identityHashCode(this)))
                    .log();
        }
        Monitor.Span span = services.monitor().detail("uow.commit", null);
        try {
            writeAll();
        } catch (Throwable failure) {
            span.failed(failure);
            throw failure;
        } finally {
            append.closeWhenSent(span);
        }
    }

    private void writeAll() {
        readOnlyGuard.refuseCommitAfterViolation();
        settle();
        for (AggregateRoot root : added) {
            if (RootState.hasEvents(root)) {
                throw new IllegalStateException(
                        "A " + root.getClass().getSimpleName() + " that was added has events that would be lost,"
                                + " because the transaction does not hold that instance: it was read before the transaction began, or the session"
                                + " was cleared without a flush. Add it again after its last change, or change the instance that save returns.");
            }
        }
        Optimism.beforeAppend(this);
        append.run(messages.isEmpty() ? List.of() : messages.take(aggregates.values()));
    }

    /** Checks what was written after {@link #complete}, or without it, and returns whether a commit would lose no message. */
    public boolean checkLateWrites() {
        workspace.detectChangesToChildren();
        if (checks.anyDue()) {
            checks.checkAndFlush();
        }
        // Some mappings are written by every flush, changed or not.
        awaitingFact.removeIf(tracked -> tracked.isAsInItsLastFact(workspace::unwrap));
        return messages.isEmpty() && newEvents.isEmpty() && awaitingFact.isEmpty();
    }

    public boolean hasWritten() {
        return aggregates.values().stream().anyMatch(tracked -> tracked.writes() > 0);
    }

    public void ended(boolean success) {
        hooks.ended(success);
        if (success && append.filledOutbox()) {
            services.wakeRelays().run();
        }
        Channel.UNIT_OF_WORK
                .debug(success ? "uow.commit_successful" : "uow.rollback_successful")
                .log();
        if (success) {
            services.monitor().transactionCommitted(append.loggedEvents());
        }
        hooks.overUnlessExplained();
    }

    /** Writes the changes so far, without committing them. */
    public void flush() {
        workspace.flush();
    }

    void enter() {
        depth++;
    }

    /** Work that returns to the application's own transaction is flushed, so that its caller sees the outcome. */
    void leave(boolean toApplication) {
        if (--depth > 0 || !toApplication) {
            return;
        }
        if (services.inlineHandlers() == null) {
            workspace.flush();
        } else {
            settle();
        }
    }

    private List<Message> checkAndWrite() {
        checks.checkAndFlush();
        for (TrackedAggregate tracked : removed) {
            // No further write will collect what was raised after the row had gone.
            if (tracked.isRemoved() && RootState.hasEvents(tracked.root())) {
                tracked.written(true, newEvents);
            }
        }
        List<Message> events = new ArrayList<>();
        for (WrittenEvent next = newEvents.poll(); next != null; next = newEvents.poll()) {
            events.add(messages.addEvent(next));
        }
        awaitingFact.forEach(tracked -> events.add(messages.addFact(tracked, workspace::unwrap)));
        awaitingFact.clear();
        return events;
    }

    private int writesOf(AggregateRoot root) {
        TrackedAggregate tracked = aggregates.get(root);
        return tracked == null ? 0 : tracked.writes();
    }

    private TrackedAggregate track(AggregateRoot root) {
        return track(root, RootState.version(root));
    }

    private TrackedAggregate track(AggregateRoot root, @Nullable Long versionBefore) {
        return aggregates.computeIfAbsent(root, first -> {
            TrackedAggregate tracked = new TrackedAggregate(root, versionBefore);
            hooks.onRollback(tracked::undo);
            return tracked;
        });
    }
}
