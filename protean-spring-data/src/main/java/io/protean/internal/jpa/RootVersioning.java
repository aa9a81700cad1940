package io.protean.internal.jpa;

import io.protean.AggregateRoot;
import java.util.Arrays;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.internal.DefaultFlushEntityEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.FlushEntityEvent;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.Type;

/**
 * Makes the root's version stand for the whole aggregate. Hibernate alone would not move it for a changed child or a
 * raised event, and would move it on every flush. The check rides on the root's one update, so it costs no statement.
 */
final class RootVersioning extends DefaultFlushEntityEventListener {

    private final AggregateTracking tracking;
    private final ChildOwners owners;

    RootVersioning(AggregateTracking tracking, ChildOwners owners) {
        this.tracking = tracking;
        this.owners = owners;
    }

    @Override
    protected void dirtyCheck(FlushEntityEvent event) {
        super.dirtyCheck(event);
        if (event.hasDirtyProperties()
                && (event.getEntity() instanceof AggregateRoot || owners.isChild(event.getEntity()))) {
            keepRealChanges(event);
        }
        if (event.getEntity() instanceof AggregateRoot root
                && !event.hasDirtyProperties()
                && event.getEntityEntry().getStatus() == Status.MANAGED) {
            SessionWorkspace workspace = tracking.existingWorkspace(event.getSession());
            if (workspace != null && workspace.needsUpdate(root)) {
                event.setDirtyProperties(
                        new int[] {event.getEntityEntry().getPersister().getVersionPropertyIndex()});
            }
        }
    }

    @Override
    protected void addEntityUpdateActionToActionQueue(
            FlushEntityEvent event,
            EventSource session,
            EntityEntry entry,
            Object[] values,
            int[] dirtyProperties,
            Status status,
            EntityPersister persister,
            Object entity,
            Object nextVersion) {
        Object version = nextVersion;
        int[] dirty = dirtyProperties;
        if (entity instanceof AggregateRoot root && status == Status.MANAGED) {
            version = tracking.workspaceOf(session).work().versionOf(root);
            int index = persister.getVersionPropertyIndex();
            values[index] = version;
            // Hibernate leaves the column out, or skips the statement, if what is dirty has no column or is exempt from
            // locking.
            if (dirty != null && !contains(dirty, index)) {
                dirty = Arrays.copyOf(dirty, dirty.length + 1);
                dirty[dirty.length - 1] = index;
                Arrays.sort(dirty);
            }
        }
        super.addEntityUpdateActionToActionQueue(
                event, session, entry, values, dirty, status, persister, entity, version);
    }

    private static void keepRealChanges(FlushEntityEvent event) {
        EntityEntry entry = event.getEntityEntry();
        Object[] loaded = entry.getLoadedState();
        if (loaded != null && entry.getStatus() == Status.MANAGED && !event.isDirtyCheckHandledByInterceptor()) {
            Type[] types = entry.getPersister().getPropertyTypes();
            int[] changed = event.getDirtyProperties().clone();
            int count = 0;
            for (int i : event.getDirtyProperties()) {
                if (!StoredForm.isSame(types[i], loaded[i], event.getPropertyValues()[i], event.getSession())) {
                    changed[count++] = i;
                }
            }
            event.setDirtyProperties(count == 0 ? null : Arrays.copyOf(changed, count));
        }
    }

    private static boolean contains(int[] properties, int wanted) {
        for (int property : properties) {
            if (property == wanted) {
                return true;
            }
        }
        return false;
    }
}
