package io.protean.internal.jpa;

import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.PreCollectionRecreateEvent;
import org.hibernate.event.spi.PreCollectionRecreateEventListener;
import org.hibernate.event.spi.PreCollectionRemoveEvent;
import org.hibernate.event.spi.PreCollectionRemoveEventListener;
import org.hibernate.event.spi.PreCollectionUpdateEvent;
import org.hibernate.event.spi.PreCollectionUpdateEventListener;
import org.hibernate.event.spi.PreDeleteEvent;
import org.hibernate.event.spi.PreDeleteEventListener;
import org.hibernate.event.spi.PreInsertEvent;
import org.hibernate.event.spi.PreInsertEventListener;
import org.hibernate.event.spi.PreUpdateEvent;
import org.hibernate.event.spi.PreUpdateEventListener;
import org.jspecify.annotations.Nullable;

/** Holds every entity and collection that Hibernate is about to write against the transaction's write ban. */
record WriteBanListeners(AggregateTracking tracking)
        implements PreInsertEventListener,
                PreUpdateEventListener,
                PreDeleteEventListener,
                PreCollectionRecreateEventListener,
                PreCollectionUpdateEventListener,
                PreCollectionRemoveEventListener {

    private static final boolean NO_VETO = false;

    void addTo(EventListenerRegistry registry) {
        registry.prependListeners(EventType.PRE_INSERT, this);
        registry.prependListeners(EventType.PRE_UPDATE, this);
        registry.prependListeners(EventType.PRE_DELETE, this);
        registry.prependListeners(EventType.PRE_COLLECTION_RECREATE, this);
        registry.prependListeners(EventType.PRE_COLLECTION_UPDATE, this);
        registry.prependListeners(EventType.PRE_COLLECTION_REMOVE, this);
    }

    @Override
    public boolean onPreInsert(PreInsertEvent event) {
        check(event.getSession());
        return NO_VETO;
    }

    @Override
    public boolean onPreUpdate(PreUpdateEvent event) {
        check(event.getSession());
        return NO_VETO;
    }

    @Override
    public boolean onPreDelete(PreDeleteEvent event) {
        check(event.getSession());
        return NO_VETO;
    }

    @Override
    public void onPreRecreateCollection(PreCollectionRecreateEvent event) {
        check(event.getSession());
    }

    @Override
    public void onPreUpdateCollection(PreCollectionUpdateEvent event) {
        check(event.getSession());
    }

    @Override
    public void onPreRemoveCollection(PreCollectionRemoveEvent event) {
        check(event.getSession());
    }

    private void check(@Nullable SharedSessionContractImplementor session) {
        SessionWorkspace workspace =
                session instanceof SessionImplementor stateful ? tracking.existingWorkspace(stateful) : null;
        if (workspace != null) {
            workspace.work().writeBan().check();
        }
    }
}
