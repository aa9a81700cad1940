package io.protean.internal.memory;

import io.protean.internal.model.StoredType;
import io.protean.internal.persistence.query.Fields;
import io.protean.internal.persistence.repository.DefaultProvider;
import io.protean.internal.persistence.repository.StateStore;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.persistence.unitofwork.UnitOfWorkServices;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps aggregates and projections in memory, with isolated copies, rollback and version checks. */
public final class MemoryProvider implements DefaultProvider {

    private final MemoryTables tables;
    private final UnitOfWorkServices services;

    @SuppressWarnings("ThreadLocalUsage") // Each domain has its own transactions.
    private final ThreadLocal<MemoryTransaction> current = new ThreadLocal<>();

    MemoryProvider(MemoryTables tables, UnitOfWorkServices services) {
        this.tables = tables;
        this.services = services;
    }

    @Override
    public <T> StateStore<T> storeFor(StoredType<T> type) {
        Class<?> table = services.model().hierarchyOf(type.type()).type();
        TenantRows tenants =
                new TenantRows(table, services.messages().extensions().tenancy());
        return new MemoryStore<>(type, table, this, tables, new Fields(type.type()), tenants);
    }

    @Override
    public boolean inTransaction() {
        return current.get() != null;
    }

    @Override
    public Transaction begin() {
        MemoryTransaction joined = current.get();
        if (joined != null && joined.isReadOnly()) {
            throw TransactionProvider.readOnlyTransaction();
        }
        MemoryTransaction transaction = joined == null ? begin(false) : joined;
        return new Transaction() {
            @Override
            public UnitOfWork work() {
                return transaction.work();
            }

            @Override
            public void commit() {
                if (joined == null) {
                    MemoryProvider.this.commit();
                }
            }

            @Override
            public Throwable rollBack(Throwable failure) {
                transaction.setRollbackOnly();
                if (joined == null) {
                    rollback();
                }
                return failure;
            }
        };
    }

    @Override
    public <R extends @Nullable Object> R readOnly(Supplier<R> query) {
        MemoryTransaction joined = current.get();
        if (joined != null) {
            return joined.isReadOnly()
                    ? query.get()
                    : joined.work().readOnlyGuard().during(query);
        }
        begin(true);
        try {
            return query.get();
        } finally {
            rollback();
        }
    }

    @Override
    public <R extends @Nullable Object> R reading(Supplier<R> reads) {
        return reads.get();
    }

    @Override
    public @Nullable UnitOfWork currentWork() {
        MemoryTransaction transaction = current.get();
        return transaction == null || transaction.isReadOnly() ? null : transaction.work();
    }

    @Override
    public Object unwrap(Object value) {
        return value;
    }

    @Override
    public void ping() {
        // Memory is always there.
    }

    public @Nullable MemoryTransaction current() {
        return current.get();
    }

    public MemoryTransaction begin(boolean readOnly) {
        MemoryTransaction transaction = new MemoryTransaction(tables, services, readOnly);
        current.set(transaction);
        return transaction;
    }

    /** Ends the thread's transaction, by rolling it back if it cannot commit. */
    public void commit() {
        MemoryTransaction transaction = current.get();
        boolean committed = false;
        try {
            transaction.commit();
            committed = true;
        } finally {
            current.remove();
            transaction.work().ended(committed);
        }
    }

    /** Does nothing if the thread's transaction has ended already. */
    public void rollback() {
        MemoryTransaction transaction = suspend();
        if (transaction != null) {
            transaction.work().ended(false);
        }
    }

    public @Nullable MemoryTransaction suspend() {
        MemoryTransaction transaction = current.get();
        current.remove();
        return transaction;
    }

    public void resume(MemoryTransaction transaction) {
        current.set(transaction);
    }

    /** The thread's transaction, or a view that is dropped after one read. */
    MemoryTransaction view() {
        MemoryTransaction transaction = current.get();
        return transaction == null ? new MemoryTransaction(tables, services, true) : transaction;
    }
}
