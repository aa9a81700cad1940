package io.protean.spring.internal.storage;

import static java.util.Objects.requireNonNull;

import io.protean.internal.memory.MemoryProvider;
import io.protean.internal.memory.MemoryTransaction;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.SmartTransactionObject;

/** Makes the application's own {@code @Transactional} code commit and roll back in memory as it would on a database. */
final class MemoryTransactionManager extends AbstractPlatformTransactionManager {

    private final transient MemoryProvider provider;

    MemoryTransactionManager(MemoryProvider provider) {
        this.provider = provider;
    }

    @Override
    protected Object doGetTransaction() {
        return new SmartTransactionObject() {
            @Override
            public boolean isRollbackOnly() {
                MemoryTransaction current = provider.current();
                return current != null && current.isRollbackOnly();
            }
        };
    }

    @Override
    protected boolean isExistingTransaction(Object transaction) {
        return provider.inTransaction();
    }

    @Override
    protected void doBegin(Object transaction, TransactionDefinition definition) {
        provider.begin(definition.isReadOnly());
    }

    @Override
    protected Object doSuspend(Object transaction) {
        return requireNonNull(provider.suspend());
    }

    @Override
    protected void doResume(@Nullable Object transaction, Object suspended) {
        provider.resume((MemoryTransaction) suspended);
    }

    @Override
    protected void doCommit(DefaultTransactionStatus status) {
        provider.commit();
    }

    @Override
    protected void doRollback(DefaultTransactionStatus status) {
        provider.rollback();
    }

    @Override
    protected void doSetRollbackOnly(DefaultTransactionStatus status) {
        requireNonNull(provider.current()).setRollbackOnly();
    }
}
