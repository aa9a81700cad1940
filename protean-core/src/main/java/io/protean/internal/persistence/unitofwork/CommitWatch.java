package io.protean.internal.persistence.unitofwork;

import io.protean.internal.model.message.LoggedEvent;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Notes the events that one thread commits while it is open, so that the thread can wait for them afterwards. */
public final class CommitWatch implements AutoCloseable {
    private static final ThreadLocal<CommitWatch> CURRENT = new ThreadLocal<>();

    private final @Nullable CommitWatch outer = CURRENT.get();
    private final List<LoggedEvent> events = new ArrayList<>();
    private final Set<Repeat> repeats = new LinkedHashSet<>();

    public record Repeat(String correlationId, @Nullable String tenant) {}

    private CommitWatch() {}

    public static CommitWatch open() {
        CommitWatch watch = new CommitWatch();
        CURRENT.set(watch);
        return watch;
    }

    static void committed(List<LoggedEvent> events) {
        for (CommitWatch watch = CURRENT.get(); watch != null; watch = watch.outer) {
            watch.events.addAll(events);
        }
    }

    /** A repeat of a command commits nothing, and stands for the events of the first. */
    public static void repeated(String correlationId, @Nullable String tenant) {
        for (CommitWatch watch = CURRENT.get(); watch != null; watch = watch.outer) {
            watch.repeats.add(new Repeat(correlationId, tenant));
        }
    }

    public List<LoggedEvent> events() {
        return events;
    }

    public Set<Repeat> repeats() {
        return repeats;
    }

    @Override
    public void close() {
        if (outer == null) {
            CURRENT.remove();
        } else {
            CURRENT.set(outer);
        }
    }
}
