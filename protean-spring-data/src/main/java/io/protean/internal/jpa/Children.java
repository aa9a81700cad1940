package io.protean.internal.jpa;

import io.protean.internal.model.StoredType;
import io.protean.internal.structure.GraphWalk;
import java.util.List;
import java.util.function.Supplier;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.SessionImplementor;

/** Loads all that objects own, with one query for each kind of child, whatever the fetch types say. */
final class Children {

    /** How many parents' children one query fetches. */
    private static final int BATCH_SIZE = 1000;

    private Children() {}

    /** Finds the roots inside the batching too, since that is when eager children are fetched. */
    static <T> List<T> load(SessionImplementor session, StoredType<?> type, Supplier<List<T>> roots) {
        if (!type.hasChildren()) {
            return roots.get();
        }
        int configured = session.getFetchBatchSize();
        session.setFetchBatchSize(BATCH_SIZE);
        try {
            List<T> found = roots.get();
            for (T root : found) {
                GraphWalk.walk(root, (value, path) -> {
                    Hibernate.initialize(value);
                    return Hibernate.unproxy(value);
                });
            }
            return found;
        } finally {
            session.setFetchBatchSize(configured);
        }
    }
}
