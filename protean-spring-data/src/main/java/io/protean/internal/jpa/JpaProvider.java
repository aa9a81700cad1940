package io.protean.internal.jpa;

import static java.util.Objects.requireNonNull;

import io.protean.internal.model.StoredType;
import io.protean.internal.model.WiringException;
import io.protean.internal.persistence.query.Fields;
import io.protean.internal.persistence.repository.DefaultProvider;
import io.protean.internal.persistence.repository.StateStore;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.persistence.unitofwork.UnitOfWorkServices;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.reflect.Reflection;
import jakarta.persistence.EntityManagerFactory;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Runs units of work in the transactions of the application's {@link JpaTransactionManager}. */
public final class JpaProvider implements DefaultProvider {

    static final String OWN_TRANSACTION = "protean";

    private static final TransactionDefinition JOIN = definition(TransactionDefinition.PROPAGATION_MANDATORY, false);

    // "New" matters in after-commit callbacks, where Spring would let us join a transaction that has already ended.
    private static final TransactionDefinition WRITE =
            definition(TransactionDefinition.PROPAGATION_REQUIRES_NEW, false);
    private static final TransactionDefinition READ = definition(TransactionDefinition.PROPAGATION_REQUIRES_NEW, true);

    private final JpaTransactionManager manager;
    private final EntityManagerFactory factory;
    private final AggregateTracking tracking;
    private final Runnable ping;

    public JpaProvider(
            JpaTransactionManager manager, AggregateTracking tracking, UnitOfWorkServices services, Runnable ping) {
        this.manager = manager;
        this.factory = requireNonNull(manager.getEntityManagerFactory());
        this.tracking = tracking;
        this.ping = ping;

        tracking.bind(manager, services);
    }

    @Override
    public <T> StateStore<T> storeFor(StoredType<T> type) {
        if (factory.getMetamodel().getEntities().stream().noneMatch(entity -> entity.getJavaType() == type.type())) {
            throw new WiringException(
                    type.type().getName() + " is not among the application's JPA entities",
                    "Mark it @Entity and, if it is outside the application's package, add its package to @EntityScan; or give it a DatabaseModel");
        }
        return new JpaStore<>(type, this, new Fields(type.type()));
    }

    @Override
    public boolean inTransaction() {
        SessionImplementor session = AggregateTracking.boundSession(manager);
        return session != null && session.isTransactionInProgress();
    }

    @Override
    public Transaction begin() {
        if (!inTransaction()) {
            return beginOwn(WRITE);
        }
        if (!isWriting()) {
            throw TransactionProvider.readOnlyTransaction();
        }
        SessionTenants.check(session());
        return new SpringTransaction(JOIN, null);
    }

    @Override
    public <R extends @Nullable Object> R readOnly(Supplier<R> query) {
        return read(true, session -> isWriting() ? unitOfWork().readOnlyGuard().during(query) : query.get());
    }

    @Override
    public <R extends @Nullable Object> R reading(Supplier<R> reads) {
        return read(false, session -> reads.get());
    }

    @Override
    public @Nullable UnitOfWork currentWork() {
        return isWriting() ? unitOfWork() : null;
    }

    @Override
    public Object unwrap(Object value) {
        return Hibernate.unproxy(value);
    }

    @Override
    public boolean isLoaded(Object value) {
        return Hibernate.isInitialized(value);
    }

    @Override
    public Object identify(Object entity) {
        Object id = requireNonNull(manager.getEntityManagerFactory())
                .getPersistenceUnitUtil()
                .getIdentifier(entity);
        return id == null ? entity : id;
    }

    @Override
    public void ping() {
        ping.run();
    }

    boolean isWriting() {
        return inTransaction() && !TransactionSynchronizationManager.isCurrentTransactionReadOnly();
    }

    SessionImplementor session() {
        return requireNonNull(AggregateTracking.boundSession(manager));
    }

    /**
     * Reads in the thread's transaction, or else in one of its own.
     *
     * @param oneSnapshot whether the read takes several queries that must agree
     */
    <R extends @Nullable Object> R read(boolean oneSnapshot, Function<SessionImplementor, R> query) {
        if (inTransaction()) {
            SessionTenants.check(session());
            try {
                return query.apply(session());
            } catch (RuntimeException failure) {
                throw DatabaseFailures.translate(failure);
            }
        }
        Transaction transaction = beginOwn(READ);
        R result;
        try {
            if (oneSnapshot) {
                session().doWork(JpaProvider::readOneSnapshot);
            }
            result = query.apply(session());
        } catch (Throwable failure) {
            throw Reflection.rethrow(transaction.rollBack(failure));
        }
        transaction.commit();
        return result;
    }

    /**
     * Sets aside the session that open-in-view has bound to the request, so that results are private copies and the
     * connection goes back at once. If the application has used that session it is used here too: it holds a connection,
     * and waiting for a second one could exhaust the pool.
     */
    private Transaction beginOwn(TransactionDefinition definition) {
        SessionImplementor bound = AggregateTracking.boundSession(manager);
        if (bound != null && tracking.outlivesItsTransaction(bound)) {
            releaseConnection(bound);
        }
        if (!(TransactionSynchronizationManager.getResource(factory) instanceof EntityManagerHolder holder)
                || holder.isSynchronizedWithTransaction()
                || hasBeenUsed(session())) {
            return new SpringTransaction(definition, null);
        }
        return new SpringTransaction(definition, holder);
    }

    private UnitOfWork unitOfWork() {
        return tracking.workspaceOf(session()).work();
    }

    /**
     * Spring keeps a transaction's connection until the after-commit listeners have run. If each of them waited for a second
     * one, a full pool would never yield it. The session takes a connection again if it needs one.
     */
    private static void releaseConnection(SessionImplementor ended) {
        LogicalConnectionImplementor connection = ended.getJdbcCoordinator().getLogicalConnection();
        if (connection.isPhysicallyConnected()) {
            // Spring would undo these settings later, and not every pool does.
            boolean isolated = TransactionSynchronizationManager.getCurrentTransactionIsolationLevel() != null;
            ended.doWork(physical -> DataSourceUtils.resetConnectionAfterTransaction(
                    physical,
                    isolated ? physical.getMetaData().getDefaultTransactionIsolation() : null,
                    TransactionSynchronizationManager.isCurrentTransactionReadOnly()));
            connection.manualDisconnect();
        }
    }

    private static boolean hasBeenUsed(SessionImplementor session) {
        return session.getJdbcCoordinator().getLogicalConnection().isPhysicallyConnected()
                || session.getPersistenceContextInternal().getNumberOfManagedEntities() > 0;
    }

    private static void readOneSnapshot(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute("set transaction isolation level repeatable read");
        }
    }

    private static TransactionDefinition definition(int propagation, boolean readOnly) {
        DefaultTransactionDefinition definition = new DefaultTransactionDefinition(propagation);
        definition.setReadOnly(readOnly);
        definition.setName(OWN_TRANSACTION);
        return definition;
    }

    /** Unlike {@code TransactionTemplate}, this lets checked exceptions through, and keeps the first failure on top. */
    private final class SpringTransaction implements Transaction {

        private final @Nullable EntityManagerHolder setAside;
        private final TransactionStatus status;

        SpringTransaction(TransactionDefinition definition, @Nullable EntityManagerHolder setAside) {
            this.setAside = setAside;
            if (setAside != null) {
                TransactionSynchronizationManager.unbindResource(factory);
            }
            try {
                this.status = manager.getTransaction(definition);
            } catch (RuntimeException | Error failure) {
                restoreSession();
                throw failure;
            }
        }

        @Override
        public UnitOfWork work() {
            return unitOfWork();
        }

        @Override
        public void commit() {
            try {
                manager.commit(status);
            } catch (RuntimeException failure) {
                throw DatabaseFailures.translateCommit(failure);
            } finally {
                restoreSession();
            }
        }

        @Override
        public Throwable rollBack(Throwable failure) {
            try {
                manager.rollback(status);
            } catch (RuntimeException rollbackFailure) {
                Channel.UNIT_OF_WORK
                        .error("uow.rollback_failed")
                        .causedBy(rollbackFailure)
                        .log();
                failure.addSuppressed(rollbackFailure);
            } finally {
                restoreSession();
            }
            return failure instanceof RuntimeException unchecked ? DatabaseFailures.translate(unchecked) : failure;
        }

        private void restoreSession() {
            if (setAside != null) {
                TransactionSynchronizationManager.bindResource(factory, setAside);
            }
        }
    }
}
