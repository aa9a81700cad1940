package io.protean.internal.persistence.unitofwork;

import io.protean.AggregateRoot;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The objects of the log's own database, and those that are held apart from it: event-sourced ones, and providers' rows. */
final class CombinedWorkspace implements Workspace {
    private final Workspace provided;
    private final Map<Object, Changes> others = new LinkedHashMap<>(2);

    CombinedWorkspace(Workspace provided) {
        this.provided = provided;
    }

    Changes changesOf(Object owner, Supplier<? extends Changes> create) {
        return others.computeIfAbsent(owner, first -> create.get());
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
        return provided.isRemoved(root);
    }

    @Override
    public Object unwrap(Object value) {
        return provided.unwrap(value);
    }

    @Override
    public boolean isOutOfDate(AggregateRoot root) {
        return provided.isOutOfDate(root);
    }

    @Override
    public List<@Nullable AggregateRoot> reread(List<AggregateRoot> outOfDate) {
        return provided.reread(outOfDate);
    }

    @Override
    public boolean hasCallbacks(Object object) {
        return provided.hasCallbacks(object);
    }

    @Override
    public void runPendingCallbacks(Object object) {
        provided.runPendingCallbacks(object);
    }

    @Override
    public void detectChangesToChildren() {
        provided.detectChangesToChildren();
    }

    @Override
    public boolean commitBy(Runnable action) {
        return provided.commitBy(action);
    }

    private void onBoth(Consumer<Changes> action) {
        if (!others.isEmpty()) {
            List.copyOf(others.values()).forEach(action);
        }
        action.accept(provided);
    }
}
