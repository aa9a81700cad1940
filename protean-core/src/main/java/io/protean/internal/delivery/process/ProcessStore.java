package io.protean.internal.delivery.process;

import io.protean.internal.support.context.Tenants;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The instances of all process managers. Every call but {@link #prune} is part of the thread's transaction. */
public interface ProcessStore {
    Duration DEFAULT_RETENTION = Duration.ofDays(7);

    record Key(String manager, @Nullable String tenant, String id) {

        private static final String MARK = "\u001f";

        public static Key ofStored(String manager, String storedId) {
            String qualified = storedId.startsWith(MARK) ? storedId.substring(1) : null;
            return qualified == null
                    ? new Key(manager, null, storedId)
                    : new Key(manager, Tenants.tenantIn(qualified), Tenants.unqualified(qualified));
        }

        /** An id may be any text, so the tenant is set off by a control character, which is doubled where an id starts with it. */
        public String storedId() {
            return tenant != null || id.startsWith(MARK) ? MARK + Tenants.qualify(tenant, id) : id;
        }
    }

    enum Status {
        /** An event has named it, and none has started it. */
        AWAITED,
        RUNNING,
        ENDED
    }

    /**
     * An instance as it is stored.
     *
     * @param state as JSON
     * @param timeouts the message id of each pending timeout, by its name. No other timeout may fire
     */
    record Stored(Status status, @Nullable String state, Map<String, String> timeouts) {
        public static final Stored AWAITED = new Stored(Status.AWAITED, null, Map.of());
    }

    /** Returns an instance, as awaited if there was none. No other transaction can change it before this one ends. */
    Stored lock(Key key);

    void save(Key key, Stored instance);

    /** Keeps an event for a locked instance that has not started. */
    void keepEarlyEvent(Key key, byte[] body);

    /** Removes and returns the event that was kept first. */
    Optional<byte[]> takeEarlyEvent(Key key);

    /** Removes some of the instances that have not been running for this long, and of the early events that are as old. */
    Pruned prune(Duration retention, int max);

    record Pruned(long instances, long earlyEvents) {}
}
