package io.protean.internal.jpa;

import org.hibernate.HibernateException;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.resource.transaction.spi.TransactionObserver;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Runs a statement that ends in COMMIT. Hibernate calls its observers after its last flush, its own checks and every
 * synchronization, and the driver sends nothing for the commit that follows.
 */
final class LastStatement implements TransactionObserver {

    private final SessionImplementor session;
    private final Runnable statement;

    private LastStatement(SessionImplementor session, Runnable statement) {
        this.session = session;
        this.statement = statement;
    }

    /** Refuses the application's own transactions, whose callers would get a version conflict inside Spring's exception. */
    static boolean register(SessionImplementor session, Runnable statement) {
        if (!JpaProvider.OWN_TRANSACTION.equals(TransactionSynchronizationManager.getCurrentTransactionName())) {
            return false;
        }
        session.getTransactionCoordinator().addObserver(new LastStatement(session, statement));
        return true;
    }

    @Override
    public void afterBegin() {
        // Hibernate reports no end of a transaction whose rollback has failed, and the session may be used again.
        leave();
    }

    @Override
    public void beforeCompletion() {
        leave();
        try {
            statement.run();
        } catch (RuntimeException failure) {
            // After any other exception, Spring tells its listeners that the outcome is unknown, and not that it rolled
            // back.
            throw new HibernateException("The transaction's last statement failed", failure);
        }
    }

    @Override
    public void afterCompletion(boolean successful, boolean delayed) {
        leave();
    }

    private void leave() {
        session.getTransactionCoordinator().removeObserver(this);
    }
}
