package io.protean;

import io.protean.internal.support.context.ApplyMethods;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate that is stored as its events, and has no table. Its {@code @Apply} methods are the only code that may
 * change its state: {@link #raise} calls one at once, and loading calls them again for the stored events.
 *
 * <p>It needs a constructor with no parameters, which may be private, and a field that is marked {@code @Id} or named
 * {@code id}. Its version is 0 after the first event has been stored, and rises by one with each event.
 */
public abstract class EventSourcedAggregate extends AggregateRoot {
    private transient boolean applying;
    private transient boolean historic;

    @SuppressWarnings("UnusedVariable") // RootState reads and writes it.
    private transient @Nullable String owningTenant;

    protected EventSourcedAggregate() {}

    @Override
    final void raising(Object event) {
        if (historic) {
            throw new IllegalStateException("This " + getClass().getSimpleName()
                    + " shows an earlier state, and cannot be changed. Read the present one with get.");
        }
        if (applying) {
            throw new IllegalStateException("An @Apply method of " + getClass().getName()
                    + " raises an event, which every load would raise again. Raise it from the business method.");
        }
        applying = true;
        try {
            ApplyMethods.of(getClass()).apply(this, event);
        } finally {
            applying = false;
        }
    }
}
