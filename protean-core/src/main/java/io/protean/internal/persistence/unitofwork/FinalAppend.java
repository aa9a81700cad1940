package io.protean.internal.persistence.unitofwork;

import io.protean.internal.model.message.CommittingLog;
import io.protean.internal.model.message.LoggedEvent;
import io.protean.internal.model.message.Message;
import io.protean.internal.observation.Monitor;
import java.util.List;
import java.util.function.Function;

/** The last write of one transaction: its messages go to the log, together with the commit where that is possible. */
final class FinalAppend {

    private final UnitOfWorkServices services;
    private final Workspace workspace;
    private final TransactionHooks hooks;
    private int loggedEvents = -1;
    private boolean filledOutbox;
    private boolean waiting;
    private Monitor.Span commitSpan = Monitor.Span.NONE;

    FinalAppend(UnitOfWorkServices services, Workspace workspace, TransactionHooks hooks) {
        this.services = services;
        this.workspace = workspace;
        this.hooks = hooks;
    }

    void run(List<Message> messages) {
        hooks.appending();
        if (!hooks.hasActionsBeforeCommit()
                && services.log() instanceof CommittingLog log
                && leaveCommitTo(log, messages)) {
            return;
        }
        if (!messages.isEmpty()) {
            append(messages, services.log()::append);
        }
        hooks.appended();
    }

    /** The span of the commit covers the append, also if that has yet to run. */
    void closeWhenSent(Monitor.Span span) {
        if (waiting) {
            commitSpan = span;
            hooks.whenEnded(success -> takeSpan().close());
        } else {
            span.close();
        }
    }

    /** Negative if no message was logged. */
    int loggedEvents() {
        return loggedEvents;
    }

    boolean filledOutbox() {
        return filledOutbox;
    }

    /** A message that others can see must never be undone, so only a transaction with none may go without the disk. */
    private boolean leaveCommitTo(CommittingLog log, List<Message> messages) {
        if (messages.isEmpty()) {
            return hooks.mayCommitWithoutWaiting() && workspace.commitBy(log::commitWithoutWaiting);
        }
        waiting = workspace.commitBy(() -> takeSpan().around(() -> {
            append(messages, log::appendAndCommit);
            return this;
        }));
        return waiting;
    }

    private Monitor.Span takeSpan() {
        Monitor.Span taken = commitSpan;
        commitSpan = Monitor.Span.NONE;
        return taken;
    }

    private void append(List<Message> messages, Function<List<Message>, List<LoggedEvent>> log) {
        List<LoggedEvent> logged =
                services.monitor().detail("event_store.append", null).around(() -> log.apply(messages));
        loggedEvents = logged.size();
        hooks.afterCommit(() -> CommitWatch.committed(logged));
        for (Message message : messages) {
            filledOutbox |= !message.destinations().isEmpty();
        }
    }
}
