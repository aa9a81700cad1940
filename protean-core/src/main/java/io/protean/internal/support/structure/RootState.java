package io.protean.internal.support.structure;

import static java.util.Objects.requireNonNullElse;

import io.protean.AggregateRoot;
import io.protean.EventSourcedAggregate;
import io.protean.internal.support.context.RaisedEvent;
import io.protean.internal.support.reflect.Reflection;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reaches the state that {@link AggregateRoot} keeps private, so that it stays out of every aggregate's API. */
public final class RootState {

    private static final Field VERSION = Reflection.field(AggregateRoot.class, "version");
    private static final Field RAISED = Reflection.field(AggregateRoot.class, "raised");

    private static final Field RAISED_ON_PROXY = Reflection.field(AggregateRoot.class, "raisedOnProxy");
    private static final Field HISTORIC = Reflection.field(EventSourcedAggregate.class, "historic");

    private static final Field TENANT = Reflection.field(EventSourcedAggregate.class, "owningTenant");

    private static final Method RAISE = Reflection.method(AggregateRoot.class, "raise", Object.class);

    private RootState() {}

    public static boolean isHistoric(EventSourcedAggregate root) {
        return Boolean.TRUE.equals(Reflection.read(HISTORIC, root));
    }

    /** The tenant that it was loaded or added for. */
    public static @Nullable String tenantOf(EventSourcedAggregate root) {
        return (String) Reflection.read(TENANT, root);
    }

    public static void setTenant(EventSourcedAggregate root, @Nullable String tenant) {
        Reflection.write(TENANT, root, tenant);
    }

    public static void markHistoric(EventSourcedAggregate root) {
        Reflection.write(HISTORIC, root, true);
    }

    /** Returns null for an aggregate that has never been stored. */
    public static @Nullable Long version(AggregateRoot root) {
        return (Long) Reflection.read(VERSION, root);
    }

    /** Returns a method that reads the version, on a lazy proxy too, and tells Spring Data null for a new aggregate. */
    public static Method versionReader() {
        return Reflection.method(AggregateRoot.class, "versionProperty");
    }

    public static void setVersion(AggregateRoot root, @Nullable Long version) {
        Reflection.write(VERSION, root, version);
    }

    public static void raise(AggregateRoot root, Object event) {
        Reflection.invoke(RAISE, root, event);
    }

    @SuppressWarnings("unchecked")
    public static List<RaisedEvent> peekEvents(AggregateRoot root) {
        return requireNonNullElse((List<RaisedEvent>) Reflection.read(RAISED, root), List.of());
    }

    public static boolean wasRaisedOn(AggregateRoot proxy) {
        return Boolean.TRUE.equals(Reflection.read(RAISED_ON_PROXY, proxy));
    }

    public static boolean hasEvents(AggregateRoot root) {
        return Reflection.read(RAISED, root) != null;
    }

    public static List<RaisedEvent> takeEvents(AggregateRoot root) {
        List<RaisedEvent> events = peekEvents(root);
        Reflection.write(RAISED, root, null);
        return events;
    }

    public static void setEvents(AggregateRoot root, List<RaisedEvent> first, List<RaisedEvent> then) {
        List<RaisedEvent> events = new ArrayList<>(first);
        events.addAll(then);
        Reflection.write(RAISED, root, events.isEmpty() ? null : events);
    }
}
