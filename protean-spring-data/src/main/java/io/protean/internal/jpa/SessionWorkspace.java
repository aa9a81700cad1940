package io.protean.internal.jpa;

import io.protean.AggregateRoot;
import io.protean.internal.model.DomainModel;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.persistence.unitofwork.UnitOfWorkServices;
import io.protean.internal.persistence.unitofwork.Workspace;
import io.protean.internal.support.structure.RootState;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.HibernateException;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.engine.spi.Status;
import org.hibernate.engine.spi.TransactionCompletionCallbacks;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** One transaction of one Hibernate session, with its unit of work. */
final class SessionWorkspace implements Workspace {

    private final SessionImplementor session;
    private final DomainModel model;
    private final EntityCallbacks callbacks;
    private final UnitOfWork work;
    private final SideSessions sideSessions;
    private final ChildWrites childWrites;
    private final CommitCheck commitCheck;
    private final Set<AggregateRoot> awaitingUpdate = Collections.newSetFromMap(new IdentityHashMap<>(4));
    private final Set<AggregateRoot> createdImmutable = Collections.newSetFromMap(new IdentityHashMap<>(0));
    /** The roots with children that this transaction has written. */
    private final Map<EntityKey, AggregateRoot> written = new HashMap<>(0);
    /** Those of them that may not show a child which was written without them. */
    private final Set<AggregateRoot> incomplete = Collections.newSetFromMap(new IdentityHashMap<>(0));

    private final AggregateTracking tracking;
    private boolean childDeletedDirectly;
    private boolean completed;
    private boolean flushing;

    SessionWorkspace(
            SessionImplementor session, UnitOfWorkServices services, Mappings mappings, AggregateTracking tracking) {
        this.session = session;
        this.model = services.model();
        this.callbacks = mappings.callbacks();
        this.tracking = tracking;
        this.sideSessions = new SideSessions(session, model);
        this.childWrites = new ChildWrites(session, mappings.owners(), sideSessions, model);
        this.commitCheck = new CommitCheck(session);
        this.work = services.begin(this);
        TransactionCompletionCallbacks.BeforeCompletionCallback lastCheck = ending -> refuseIncompleteCommit();
        session.getTransactionCompletionCallbacks().registerCallback(lastCheck);
    }

    UnitOfWork work() {
        return work;
    }

    ChildWrites childWrites() {
        return childWrites;
    }

    CommitCheck commitCheck() {
        return commitCheck;
    }

    void creating(AggregateRoot root) {
        work.creating(root);
        willWrite(root);
    }

    void changed(AggregateRoot root) {
        EntityEntry entry = session.getPersistenceContextInternal().getEntry(root);
        boolean immutable = !entry.getPersister().isMutable();
        if (createdImmutable.contains(root)) {
            // Its row is as new as its events, and no update will come to collect them.
            work.written(root);
        } else if (immutable ? RootState.hasEvents(root) : entry.getStatus() == Status.READ_ONLY) {
            throw UnstoredEvents.onReadOnlyAggregate(root, immutable);
        }
        // The rules need the whole aggregate.
        Children.load(session, model.storedType(root.getClass()), () -> List.of(root));
        work.changing(root, () -> StateAsLoaded.of(session, root));
        willWrite(root);
        if (!immutable) {
            awaitingUpdate.add(root);
        }
    }

    void childDeletedDirectly() {
        childDeletedDirectly = true;
    }

    /** The flush would save such a child again, by a cascade from a collection that may have been loaded only for the rules. */
    void dropDeletedChildren(AggregateRoot root) {
        if (childDeletedDirectly) {
            Children.leaveOut(root, child -> Entities.isRemoved(session, child));
        }
    }

    /** The events of the root that it points at may be about it. */
    void wroteWithoutRoot(Object child) {
        Entities.rootsReferredToBy(child).forEach(commitCheck::saw);
    }

    void willWrite(AggregateRoot root) {
        commitCheck.saw(root);
        childWrites.willWrite(root);
    }

    boolean needsUpdate(AggregateRoot root) {
        return awaitingUpdate.contains(root);
    }

    void inserted(AggregateRoot root, EntityPersister persister) {
        work.creating(root);
        wrote(root);
        commitCheck.inserted(root);
        if (!persister.isMutable()) {
            createdImmutable.add(root);
        }
    }

    void updated(AggregateRoot root, EntityPersister persister) {
        awaitingUpdate.remove(root);
        wrote(root);
        commitCheck.updated(root, persister);
    }

    void removed(AggregateRoot root) {
        work.removed(root);
        commitCheck.removed(root);
    }

    void refreshing(AggregateRoot root) {
        commitCheck.refreshing(root, childWrites::rootsSinceLastFlush);
    }

    void refreshed(AggregateRoot root) {
        awaitingUpdate.remove(root);
        childWrites.willNotWrite(root);
        work.reloaded(root);
    }

    void flushed() {
        childDeletedDirectly = false;
        commitCheck.flushed(childWrites.flushed());
    }

    /** Checks what the application's own flush has written. */
    void checkFlushed() {
        if (!flushing && !completed) {
            work.checkLateWrites();
        }
    }

    void complete() {
        work.complete();
        completed = true;
    }

    void ended(boolean committed) {
        sideSessions.close();
        work.ended(committed);
    }

    @Override
    public void detectChanges() {
        tracking.detectChanges(session);
    }

    @Override
    public void detectChangesToChildren() {
        commitCheck.refusePartialWrites();
        List<ChildWrites.Owner> owners = childWrites.takeOwners();
        if (!owners.isEmpty()) {
            // A child's callback may have changed its root.
            detectChanges();
            owners.forEach(this::childChanged);
        }
    }

    @Override
    public void flush() {
        flushing = true;
        try {
            session.flush();
        } finally {
            flushing = false;
        }
    }

    @Override
    public void clear() {
        session.clear();
    }

    @Override
    public boolean isRemoved(AggregateRoot root) {
        return Entities.isRemoved(session, root);
    }

    @Override
    public boolean isOutOfDate(AggregateRoot root) {
        return incomplete.contains(root) || commitCheck.isDetached(root);
    }

    @Override
    public List<@Nullable AggregateRoot> reread(List<AggregateRoot> outOfDate) {
        return sideSessions.read(
                outOfDate.stream().map(root -> Entities.keyOf(session, root)).toList());
    }

    @Override
    public boolean hasCallbacks(Object object) {
        return callbacks.mayRunFor(session, object);
    }

    @Override
    public void runPendingCallbacks(Object object) {
        callbacks.runPending(session, object);
    }

    @Override
    public boolean commitBy(Runnable action) {
        return LastStatement.register(session, action);
    }

    @Override
    public Object unwrap(Object value) {
        return Hibernate.unproxy(value);
    }

    private void wrote(AggregateRoot root) {
        work.written(root);
        commitCheck.saw(root);
        if (model.storedType(root.getClass()).hasChildren()) {
            written.put(Entities.keyOf(session, root), root);
        }
    }

    private void childChanged(ChildWrites.Owner owner) {
        EntityKey key = owner.key();
        Object held = session.getPersistenceContextInternal().getEntity(key);
        AggregateRoot moved =
                held instanceof AggregateRoot root && awaitingUpdate.contains(root) ? root : written.get(key);
        RootUpdates roots = new RootUpdates(session, work, sideSessions);
        if (moved != null) {
            incomplete.add(moved);
            work.childChanged(moved, null);
        } else if (!key.getPersister().isMutable() || isHeldBySuspendedTransaction(key)) {
            roots.checkOnly(owner);
        } else {
            roots.update(owner);
        }
    }

    /** Moving the version would fail that transaction, or wait for its lock for ever. */
    private boolean isHeldBySuspendedTransaction(EntityKey key) {
        return OpenTransactions.around(session).anyMatch(outer -> {
            SessionWorkspace workspace = tracking.existingWorkspace(outer);
            return outer.getPersistenceContextInternal().containsEntity(key)
                    || (workspace != null && workspace.written.containsKey(key));
        });
    }

    /** Runs after Hibernate's last flush, so nothing that would part state from events gets past it. */
    private void refuseIncompleteCommit() {
        if (!completed && TransactionSynchronizationManager.isCurrentTransactionReadOnly() && !work.hasWritten()) {
            return;
        }
        if (!work.checkLateWrites()) {
            throw new HibernateException(
                    completed
                            ? "A JPA callback went on changing an aggregate after its messages had been logged. Have"
                                    + " @PostUpdate and @PostPersist methods change nothing, or only once."
                            : "Aggregates raised events in a transaction that Spring's JpaTransactionManager did not"
                                    + " commit. Use @Transactional, @UseCase or a command.");
        }
        for (AggregateRoot root : awaitingUpdate) {
            EntityEntry entry = session.getPersistenceContextInternal().getEntry(root);
            if (entry != null && entry.getStatus() == Status.MANAGED) {
                throw new HibernateException("Hibernate did not write the changed aggregate "
                        + root.getClass().getName()
                        + ". Turn off any listener or interceptor that vetoes its update.");
            }
        }
        commitCheck.verify();
    }
}
