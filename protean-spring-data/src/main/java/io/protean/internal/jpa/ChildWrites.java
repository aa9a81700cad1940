package io.protean.internal.jpa;

import io.protean.AggregateRoot;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.StoredType;
import io.protean.internal.support.structure.Shape;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.SessionImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Finds the aggregates whose children one transaction has written without writing the root: through a repository of their own,
 * or by an insert that Hibernate made at once, to get an id. A child that is written with its root costs no query.
 */
final class ChildWrites {

    /**
     * Such an aggregate.
     *
     * @param before its state before those writes, if it has invariants about that
     * @param changedStoredChild whether more was done than to add children
     */
    record Owner(EntityKey key, @Nullable AggregateRoot before, boolean changedStoredChild) {}

    /** Two transactions that lock their roots in one order cannot deadlock over them. */
    private static final Comparator<Owner> LOCK_ORDER = Comparator.<Owner, String>comparing(
                    owner -> owner.key().getPersister().getRootEntityName())
            .thenComparing(owner -> StoredType.spell(owner.key().getIdentifier()));

    private final SessionImplementor session;
    private final ChildOwners owners;
    private final SideSessions sideSessions;
    private final DomainModel model;
    private final Set<AggregateRoot> rootsInNextFlush = identitySet();
    private final Set<Object> deletedByCascade = identitySet();
    /** Children that have been written, and whose roots have yet to be looked up. */
    private final Set<Object> unresolved = identitySet();

    private final Set<EntityKey> unresolvedKeys = new HashSet<>();
    private final Map<EntityKey, Owner> found = new LinkedHashMap<>();
    private final Set<EntityKey> foundSinceLastFlush = new HashSet<>();
    private @Nullable Set<Object> childrenInThisFlush;

    ChildWrites(SessionImplementor session, ChildOwners owners, SideSessions sideSessions, DomainModel model) {
        this.session = session;
        this.owners = owners;
        this.sideSessions = sideSessions;
        this.model = model;
    }

    void willWrite(AggregateRoot root) {
        rootsInNextFlush.add(root);
        childrenInThisFlush = null;
    }

    void willNotWrite(AggregateRoot root) {
        rootsInNextFlush.remove(root);
    }

    void deletedByCascade(Object child) {
        deletedByCascade.add(child);
    }

    /** Returns whether it was written without its root. */
    boolean inserted(Object child) {
        return !isWrittenWithItsRoot(child) && lookUpLater(child);
    }

    /**
     * Is called before the row or a collection of a stored child changes, when the row still leads to its root.
     *
     * @return whether that is news of a write without the root
     */
    boolean aboutToChange(Object child, boolean mayChangeOwner) {
        if (unresolved.contains(child) || isWrittenWithItsRoot(child) || isDeletedByItsRoot(child)) {
            return false;
        }
        lookUp(List.of(child), true);
        if (mayChangeOwner) {
            lookUpLater(child);
        }
        return true;
    }

    /** Returns the aggregates that have had a child written without them, in this flush or since the one before. */
    Set<EntityKey> flushed() {
        if (!unresolved.isEmpty()) {
            childrenInThisFlush().forEach(unresolved::remove);
        }
        Set<EntityKey> roots = Set.copyOf(rootsSinceLastFlush());
        foundSinceLastFlush.clear();
        rootsInNextFlush.clear();
        deletedByCascade.clear();
        childrenInThisFlush = null;
        return roots;
    }

    Set<EntityKey> rootsSinceLastFlush() {
        if (!unresolved.isEmpty()) {
            lookUp(unresolved, false);
            unresolved.clear();
        }
        unresolvedKeys.clear();
        return foundSinceLastFlush;
    }

    /** To be called after a flush. */
    List<Owner> takeOwners() {
        if (found.isEmpty()) {
            return List.of();
        }
        List<Owner> all = found.values().stream().sorted(LOCK_ORDER).toList();
        found.clear();
        return all;
    }

    private boolean lookUpLater(Object child) {
        unresolvedKeys.add(Entities.keyOf(session, child));
        return unresolved.add(child);
    }

    private boolean isWrittenWithItsRoot(Object child) {
        return session.getPersistenceContextInternal().isFlushing()
                && childrenInThisFlush().contains(child);
    }

    /** The cascade may also have come from an entity that the child merely refers to. */
    private boolean isDeletedByItsRoot(Object child) {
        List<AggregateRoot> referred = Entities.rootsReferredToBy(child);
        return deletedByCascade.contains(child)
                && !rootsInNextFlush.isEmpty()
                && (referred.isEmpty() || referred.stream().anyMatch(rootsInNextFlush::contains));
    }

    private Set<Object> childrenInThisFlush() {
        if (childrenInThisFlush == null) {
            Set<Object> children = identitySet();
            rootsInNextFlush.stream()
                    .filter(session.getPersistenceContextInternal()::isEntryFor)
                    .forEach(root -> Children.forEachLoaded(root, children::add));
            childrenInThisFlush = children;
        }
        return childrenInThisFlush;
    }

    private void lookUp(Collection<Object> children, boolean stored) {
        for (Object child : children) {
            for (AggregateRoot root : owners.rootsOf(child, sideSessions.forLookups())) {
                EntityKey key = Entities.keyOf(session, root);
                Owner known = found.get(key);
                foundSinceLastFlush.add(key);
                found.put(
                        key,
                        known == null
                                ? new Owner(key, stateBefore(key), stored)
                                : new Owner(key, known.before(), stored || known.changedStoredChild()));
            }
        }
    }

    /** So far the transaction can only have added children to this aggregate, or it would have been found earlier. */
    private @Nullable AggregateRoot stateBefore(EntityKey key) {
        if (!model.storedType(key.getPersister().getMappedClass()).hasPreInvariants()) {
            return null;
        }
        AggregateRoot copy = sideSessions.read(key);
        if (copy != null) {
            Children.leaveOut(
                    copy,
                    child -> Shape.of(child.getClass()).isEntity()
                            && unresolvedKeys.contains(Entities.keyOf(session, child)));
        }
        return copy;
    }

    private static <T> Set<T> identitySet() {
        return Collections.newSetFromMap(new IdentityHashMap<>(2));
    }
}
