package io.protean.internal.persistence.eventsourcing;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The event-sourced aggregates that a domain has used last, by stream, within a number and an estimate of their bytes.
 * Any entry may be stale, so no order of calls can do more harm than a miss.
 */
@SuppressWarnings("ReferenceEquality")
public final class AggregateCache {
    private static final int SHARE_OF_HEAP = 16;

    /** One aggregate must not push out all others. */
    private static final int SHARE_OF_ONE = 4;

    private final int maxSize;
    private final long maxBytes;
    private final Map<String, Slot> slots = new LinkedHashMap<>(16, 0.75f, true);
    private long bytes;
    private volatile long epoch;

    private record Slot(CachedAggregate entry, long bytes) {}

    /** A size of 0 turns it off. */
    public AggregateCache(int maxSize) {
        this(maxSize, Runtime.getRuntime().maxMemory() / SHARE_OF_HEAP);
    }

    AggregateCache(int maxSize, long maxBytes) {
        this.maxSize = maxSize;
        this.maxBytes = maxBytes;
    }

    boolean isOn() {
        return maxSize > 0;
    }

    long maxBytesOfOne() {
        return maxBytes / SHARE_OF_ONE;
    }

    long epoch() {
        return epoch;
    }

    /** Drops everything if the {@link ErasureEpoch} is another. While that is odd, an erasure is under way and nothing is kept. */
    synchronized void enter(long now) {
        if (epoch != now) {
            epoch = now;
            slots.clear();
            bytes = 0;
        }
    }

    synchronized @Nullable CachedAggregate get(String stream) {
        Slot slot = slots.get(stream);
        return slot == null ? null : slot.entry();
    }

    /** Keeps an entry, or weighs it anew, unless another thread has brought one that is as recent. */
    synchronized void offer(String stream, CachedAggregate entry) {
        CachedAggregate present = get(stream);
        if (entry.epoch() != epoch
                || epoch % 2 == 1
                || (present != null && present != entry && present.version() >= entry.version())) {
            return;
        }
        remove(stream);
        Slot slot = new Slot(entry, entry.bytes() + 2L * stream.length());
        if (slot.bytes() > maxBytesOfOne()) {
            return;
        }
        slots.put(stream, slot);
        bytes += slot.bytes();
        while (slots.size() > maxSize || bytes > maxBytes) {
            Iterator<Slot> eldest = slots.values().iterator();
            bytes -= eldest.next().bytes();
            eldest.remove();
        }
    }

    synchronized void remove(String stream) {
        Slot removed = slots.remove(stream);
        if (removed != null) {
            bytes -= removed.bytes();
        }
    }
}
