package io.protean.internal.jpa;

import static java.util.Objects.requireNonNull;

import io.protean.AggregateRoot;
import io.protean.exception.CommitFailedException;
import io.protean.internal.persistence.unitofwork.Optimism;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.support.context.RaisedEvent;
import io.protean.internal.support.structure.RootState;
import java.lang.reflect.UndeclaredThrowableException;
import java.sql.Connection;
import java.sql.SQLException;
import org.hibernate.engine.spi.SessionImplementor;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;
import org.springframework.dao.support.DataAccessUtils;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Completes the unit of work just before a commit. This is later than every transaction synchronization, so it also
 * sees what the application's own before-commit callbacks have changed.
 */
record CommitListener(AggregateTracking tracking, JpaTransactionManager manager)
        implements TransactionExecutionListener {

    /** A session that is there already is that of open-in-view, and the transaction would take it over with its tenant. */
    @Override
    public void beforeBegin(TransactionExecution transaction) {
        SessionImplementor session = AggregateTracking.boundSession(manager);
        if (session != null) {
            SessionTenants.check(session);
        }
    }

    @Override
    public void afterBegin(TransactionExecution transaction, @Nullable Throwable beginFailure) {
        SessionImplementor session = AggregateTracking.boundSession(manager);
        if (beginFailure == null && session != null) {
            OpenTransactions.begun(session);
        }
        // Our own read-only transactions hand out private copies, which a query is free to change.
        if (beginFailure == null
                && transaction.isReadOnly()
                && !JpaProvider.OWN_TRANSACTION.equals(transaction.getTransactionName())
                && TransactionSynchronizationManager.isSynchronizationActive()) {
            long begin = RaisedEvent.nextTurn();
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void beforeCommit(boolean readOnly) {
                    refuseEventsSince(begin);
                }
            });
        }
    }

    @Override
    public void beforeCommit(TransactionExecution transaction) {
        SessionImplementor session = AggregateTracking.boundSession(manager);
        if (session == null
                || !transaction.isNewTransaction()
                || transaction.isRollbackOnly()
                || transaction.isReadOnly()) {
            return;
        }
        try {
            complete(session);
        } catch (TransactionException failure) {
            // The manager would take it for the commit's own, and leave the transaction open with its locks.
            throw new CommitFailedException("The transaction was rolled back; the cause says why", failure);
        } catch (RuntimeException failure) {
            throw DataAccessUtils.translateIfNecessary(DatabaseFailures.translate(failure), manager.getJpaDialect());
        } catch (Exception checked) {
            // Thrown by an inline handler. The manager rolls back on unchecked exceptions only.
            throw new UndeclaredThrowableException(checked);
        }
    }

    @Override
    public void afterCommit(TransactionExecution transaction, @Nullable Throwable commitFailure) {
        SessionImplementor session = AggregateTracking.boundSession(manager);
        if (session != null && transaction.isNewTransaction()) {
            OpenTransactions.ended(session);
        }
        if (session != null && commitFailure == null && transaction.isNewTransaction() && !transaction.isReadOnly()) {
            Entities.withEvents(session)
                    .forEach(root -> UnstoredEvents.warn(
                            root,
                            "The aggregate was changed after its transaction had committed. In an after-commit listener,"
                                    + " send a command."));
        }
    }

    @Override
    public void afterRollback(TransactionExecution transaction, @Nullable Throwable rollbackFailure) {
        // Hibernate reports nothing if the rollback itself failed, and the session may be used again.
        SessionImplementor session = AggregateTracking.boundSession(manager);
        if (session != null && transaction.isNewTransaction()) {
            OpenTransactions.ended(session);
            tracking.ended(session, false);
        }
    }

    /** An earlier event may be waiting for a later transaction of the same session, as under open-in-view. */
    private void refuseEventsSince(long begin) {
        SessionImplementor session = requireNonNull(AggregateTracking.boundSession(manager));
        SessionWorkspace workspace = tracking.existingWorkspace(session);
        for (AggregateRoot root : Entities.withEvents(session)) {
            if (RootState.peekEvents(root).stream().anyMatch(event -> event.turn() > begin)
                    || (workspace != null && workspace.commitCheck().hasSeen(root))) {
                throw UnstoredEvents.inReadOnlyTransaction(root);
            }
        }
    }

    private void complete(SessionImplementor session) {
        if (tracking.existingWorkspace(session) == null) {
            tracking.detectChanges(session);
        }
        SessionWorkspace workspace = tracking.existingWorkspace(session);
        if (workspace == null) {
            // This may be a transaction of its own inside a command, whose rollback would not take it back.
            Optimism.settle();
            return;
        }
        session.doWork(CommitListener::refuseIfAborted);
        workspace.complete();
        session.doWork(CommitListener::refuseIfAborted);
    }

    /** PostgreSQL answers the commit of an aborted transaction with a rollback, and the driver reports success. */
    private static void refuseIfAborted(Connection connection) throws SQLException {
        if (connection.isWrapperFor(BaseConnection.class)
                && connection.unwrap(BaseConnection.class).getTransactionState() == TransactionState.FAILED) {
            throw TransactionProvider.caughtFailure(null);
        }
    }
}
