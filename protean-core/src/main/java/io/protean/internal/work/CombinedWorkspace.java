package io.protean.internal.work;

import io.protean.AggregateRoot;
import io.protean.EventSourcedAggregate;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The provider's objects and, once the transaction has any, the event-sourced ones, which no provider holds. */
final class CombinedWorkspace implements Workspace {
    private final Workspace provided;
    private @Nullable Changes eventSourced;

    CombinedWorkspace(Workspace provided) {
        this.provided = provided;
    }

    Changes eventSourced(Supplier<? extends Changes> create) {
        if (eventSourced == null) {
            eventSourced = create.get();
        }
        return eventSourced;
    }

    @Override
    public void detectChanges() {
        onBoth(Changes::detectChanges);
    }

    @Override
    public void flush() {
        onBoth(Changes::flush);
    }

    @Override
    public void clear() {
        onBoth(Changes::clear);
    }

    @Override
    public boolean isRemoved(AggregateRoot root) {
        return !(root instanceof EventSourcedAggregate) && provided.isRemoved(root);
    }

    @Override
    public Object unwrap(Object value) {
        return provided.unwrap(value);
    }

    private void onBoth(Consumer<Changes> action) {
        if (eventSourced != null) {
            action.accept(eventSourced);
        }
        action.accept(provided);
    }
}
