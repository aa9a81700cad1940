package io.protean.internal.jpa;

import io.protean.AggregateRoot;
import io.protean.exception.ConfigurationException;
import io.protean.internal.support.structure.RootState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Checks the outcome of one transaction before it commits: each changed aggregate's version has moved, and no row is stored
 * without its events. Hibernate's events only suggest that much, and some mapping may prove them wrong.
 */
final class CommitCheck {

    private final SessionImplementor session;
    private final Set<AggregateRoot> seen = Collections.newSetFromMap(new IdentityHashMap<>(4));
    /** Rows that Hibernate inserted between two flushes, to get an id. */
    private final Set<AggregateRoot> insertedEarly = Collections.newSetFromMap(new IdentityHashMap<>(2));

    private final Map<EntityKey, Long> versionsToReadBack = new LinkedHashMap<>(2);
    /** The session has let go of these, and a part of what their events tell of had been written. */
    private final List<AggregateRoot> partlyWritten = new ArrayList<>(0);

    private @Nullable AggregateRoot refreshedTooLate;

    CommitCheck(SessionImplementor session) {
        this.session = session;
    }

    void saw(AggregateRoot root) {
        seen.add(root);
    }

    boolean hasSeen(AggregateRoot root) {
        return seen.contains(root);
    }

    boolean isDetached(AggregateRoot root) {
        return seen.contains(root) && !session.getPersistenceContextInternal().isEntryFor(root);
    }

    void inserted(AggregateRoot root) {
        if (!session.getPersistenceContextInternal().isFlushing()) {
            insertedEarly.add(root);
        }
    }

    void updated(AggregateRoot root, EntityPersister persister) {
        if (!hasOneFixedUpdate(persister)) {
            versionsToReadBack.put(Entities.keyOf(session, root), root.getVersion());
        }
    }

    void removed(AggregateRoot root) {
        seen.remove(root);
        insertedEarly.remove(root);
        // Its id may be given to a new one.
        versionsToReadBack.remove(Entities.keyOf(session, root));
    }

    void flushed(Set<EntityKey> withWrittenChildren) {
        insertedEarly.removeIf(session.getPersistenceContextInternal()::isEntryFor);
        if (!insertedEarly.isEmpty() || !withWrittenChildren.isEmpty()) {
            detachedWithEvents()
                    .filter(root -> isPartlyWritten(root, withWrittenChildren))
                    .forEach(partlyWritten::add);
            insertedEarly.clear();
        }
    }

    /** Is called before a refresh discards the aggregate's changes and events. */
    void refreshing(AggregateRoot root, Supplier<Set<EntityKey>> withWrittenChildren) {
        if (RootState.hasEvents(root) && isPartlyWritten(root, withWrittenChildren.get())) {
            refreshedTooLate = root;
        }
    }

    /** Refuses if a part of a change would commit without the events. Saving a detached aggregate again takes those along. */
    void refusePartialWrites() {
        if (partlyWritten.isEmpty() && refreshedTooLate == null) {
            return;
        }
        AggregateRoot root =
                partlyWritten.stream().filter(RootState::hasEvents).findAny().orElse(refreshedTooLate);
        if (root != null) {
            throw new IllegalStateException("A " + root.getClass().getSimpleName()
                    + " or a child of it has been written, but the aggregate was cleared, detached or refreshed before its"
                    + " events were. Flush first: on a bulk query, set @Modifying(flushAutomatically = true)."
                    + " Save the root, and not only its child.");
        }
    }

    /** Runs after the last flush. */
    void verify() {
        List<AggregateRoot> unwritten = Entities.withEvents(session);
        if (!unwritten.isEmpty()) {
            throw new ConfigurationException("Hibernate did not write the aggregate "
                    + unwritten.get(0).getClass().getName()
                    + ", so its events would be lost. Look for a listener that vetoes the write, or a callback that raises"
                    + " an event on another aggregate.");
        }
        versionsToReadBack.forEach(this::requireVersion);
        detachedWithEvents()
                .forEach(root -> UnstoredEvents.warn(
                        root,
                        "The aggregate was cleared from the session or detached, and its last change went with it. Flush first,"
                                + " as @Modifying(flushAutomatically = true) does, and read it again afterwards."));
    }

    private void requireVersion(EntityKey key, long expected) {
        // A lock may have moved it further, and a bulk statement may have deleted the row.
        if (key.getPersister().getCurrentVersion(key.getIdentifier(), session) instanceof Long stored
                && stored < expected) {
            throw new ConfigurationException("The changed aggregate "
                    + key.getPersister().getEntityName() + " still has version " + stored
                    + " in the database, so nothing would stop a second writer. Have its @SQLUpdate, view or trigger"
                    + " store the version column as it is given.");
        }
    }

    private boolean isPartlyWritten(AggregateRoot root, Set<EntityKey> withWrittenChildren) {
        return insertedEarly.contains(root)
                || (Entities.persisterOf(session, root).getIdentifier(root, session) != null
                        && withWrittenChildren.contains(Entities.keyOf(session, root)));
    }

    private Stream<AggregateRoot> detachedWithEvents() {
        return seen.stream().filter(root -> RootState.hasEvents(root) && isDetached(root));
    }

    /** Such a statement always sets the version, and Hibernate has checked that it met its row. That spares most commands a query. */
    private static boolean hasOneFixedUpdate(EntityPersister persister) {
        return !persister.hasCollections()
                && !persister.isDynamicUpdate()
                && persister.getTableMappings().length == 1
                && persister.getIdentifierTableMapping().getUpdateDetails().getCustomSql() == null;
    }
}
