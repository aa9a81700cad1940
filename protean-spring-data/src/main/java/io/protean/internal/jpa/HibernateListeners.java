package io.protean.internal.jpa;

import io.protean.AggregateRoot;
import io.protean.exception.ConfigurationException;
import io.protean.internal.work.RootState;
import io.protean.internal.work.UnitOfWork;
import jakarta.persistence.TransactionRequiredException;
import org.hibernate.FlushMode;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.service.spi.DuplicationStrategy;
import org.hibernate.event.service.spi.EventListenerGroup;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.AutoFlushEvent;
import org.hibernate.event.spi.AutoFlushEventListener;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.FlushEvent;
import org.hibernate.event.spi.FlushEventListener;
import org.hibernate.event.spi.MergeContext;
import org.hibernate.event.spi.MergeEvent;
import org.hibernate.event.spi.MergeEventListener;
import org.hibernate.event.spi.PersistContext;
import org.hibernate.event.spi.PersistEvent;
import org.hibernate.event.spi.PersistEventListener;
import org.hibernate.event.spi.PostDeleteEvent;
import org.hibernate.event.spi.PostDeleteEventListener;
import org.hibernate.event.spi.PostInsertEvent;
import org.hibernate.event.spi.PostInsertEventListener;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.event.spi.PostUpdateEventListener;
import org.hibernate.event.spi.RefreshContext;
import org.hibernate.event.spi.RefreshEvent;
import org.hibernate.event.spi.RefreshEventListener;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;

/** Tells the unit of work what Hibernate does to aggregates. Other entities are not touched. */
final class HibernateListeners
        implements PersistEventListener,
                MergeEventListener,
                RefreshEventListener,
                FlushEventListener,
                AutoFlushEventListener,
                PostInsertEventListener,
                PostUpdateEventListener,
                PostDeleteEventListener {

    private final AggregateTracking tracking;

    HibernateListeners(AggregateTracking tracking) {
        this.tracking = tracking;
    }

    void addTo(SessionFactoryImplementor factory) {
        EventListenerRegistry registry = factory.getEventListenerRegistry();
        new RolledBackWrites(tracking).addTo(registry);
        // Ahead of that one, which needs the unit of work that this one begins.
        registry.prependListeners(EventType.PERSIST, this);
        replaceDefault(registry.getEventListenerGroup(EventType.MERGE), new WholeCollectionMerge());
        registry.appendListeners(EventType.MERGE, this);
        registry.appendListeners(EventType.REFRESH, this);
        registry.prependListeners(EventType.FLUSH, this);
        registry.prependListeners(EventType.AUTO_FLUSH, this);
        registry.appendListeners(EventType.POST_INSERT, this);
        registry.appendListeners(EventType.POST_UPDATE, this);
        registry.appendListeners(EventType.POST_DELETE, this);
        new WriteBanListeners(tracking).addTo(registry);
        replaceDefault(registry.getEventListenerGroup(EventType.FLUSH_ENTITY), new RootVersioning(tracking));
    }

    /** Puts a listener in the place of Hibernate's own, which is its superclass. */
    private static <L> void replaceDefault(EventListenerGroup<L> listeners, L replacement) {
        listeners.addDuplicationStrategy(new DuplicationStrategy() {
            @Override
            public boolean areMatch(Object added, Object original) {
                return added.equals(replacement)
                        && original.getClass() == replacement.getClass().getSuperclass();
            }

            @Override
            public Action getAction() {
                return Action.REPLACE_ORIGINAL;
            }
        });
        listeners.appendListener(replacement);
    }

    @Override
    public void onPersist(PersistEvent event) {
        if (event.getObject() instanceof AggregateRoot root
                && !(root instanceof HibernateProxy)
                && RootState.version(root) == null
                && event.getSession().isTransactionInProgress()) {
            workOf(event.getSession()).creating(root);
        }
    }

    @Override
    public void onPersist(PersistEvent event, PersistContext alreadyPersisted) {
        onPersist(event);
    }

    /** A merge copies mapped fields only, so the events would stay behind on the detached instance. */
    @Override
    @SuppressWarnings("ReferenceEquality")
    public void onMerge(MergeEvent event) {
        if (event.getOriginal() instanceof AggregateRoot && Hibernate.isInitialized(event.getOriginal())) {
            AggregateRoot detached = (AggregateRoot) Hibernate.unproxy(event.getOriginal());
            AggregateRoot managed = (AggregateRoot) Hibernate.unproxy(event.getResult());
            boolean hasEvents = RootState.hasEvents(detached) || RootState.hasEvents(managed);
            if (detached != managed && (hasEvents || tracking.existingWorkspace(event.getSession()) != null)) {
                if (!event.getSession().isTransactionInProgress()) {
                    throw new TransactionRequiredException("An aggregate with events must be merged in a transaction");
                }
                workOf(event.getSession()).copies().merged(detached, managed);
            }
        }
    }

    @Override
    public void onMerge(MergeEvent event, MergeContext alreadyMerged) {
        onMerge(event);
    }

    /** A refresh discards the changes, and so the events that tell of them. */
    @Override
    public void onRefresh(RefreshEvent event) {
        if (event.getObject() instanceof AggregateRoot && Hibernate.isInitialized(event.getObject())) {
            AggregateRoot root = (AggregateRoot) Hibernate.unproxy(event.getObject());
            RootState.takeEvents(root);
            SessionWorkspace workspace = tracking.existingWorkspace(event.getSession());
            if (workspace != null) {
                workspace.refreshed(root);
            }
        }
    }

    @Override
    public void onRefresh(RefreshEvent event, RefreshContext alreadyRefreshed) {
        onRefresh(event);
    }

    @Override
    public void onFlush(FlushEvent event) {
        tracking.detectChanges(event.getSession());
    }

    @Override
    public void onAutoFlush(AutoFlushEvent event) {
        FlushMode mode = event.getSession().getHibernateFlushMode();
        if (mode == FlushMode.AUTO || mode == FlushMode.ALWAYS) {
            tracking.detectChanges(event.getSession());
        }
    }

    @Override
    public void onPostInsert(PostInsertEvent event) {
        if (event.getEntity() instanceof AggregateRoot root) {
            UnitOfWork work = workOf(event.getSession());
            work.creating(root);
            work.written(root);
        }
    }

    @Override
    public void onPostUpdate(PostUpdateEvent event) {
        if (event.getEntity() instanceof AggregateRoot root) {
            tracking.workspaceOf(statefulSession(event.getSession())).updated(root);
        }
    }

    @Override
    public void onPostDelete(PostDeleteEvent event) {
        if (event.getEntity() instanceof AggregateRoot root) {
            workOf(event.getSession()).removed(root);
        }
    }

    @Override
    public boolean requiresPostCommitHandling(EntityPersister persister) {
        return false;
    }

    private UnitOfWork workOf(SharedSessionContractImplementor session) {
        return tracking.workspaceOf(statefulSession(session)).work();
    }

    private static SessionImplementor statefulSession(@Nullable SharedSessionContractImplementor session) {
        if (session instanceof SessionImplementor stateful) {
            return stateful;
        }
        throw new ConfigurationException("An aggregate was written through a StatelessSession, which would lose its"
                + " events. Use a DomainRepository or the EntityManager.");
    }
}
