package io.protean.internal.memory;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.control.Halt;
import io.protean.internal.delivery.control.Halts;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Pauses and open circuit breakers in memory. */
final class MemoryHalts implements Halts {

    private final Map<String, Halt> halts = new HashMap<>();

    synchronized void register(String subscription) {
        halts.putIfAbsent(subscription, Halt.NONE);
    }

    synchronized void clear() {
        halts.replaceAll((subscription, halt) -> Halt.NONE);
    }

    @Override
    public synchronized Map<String, Halt> all() {
        return Map.copyOf(halts);
    }

    @Override
    public synchronized Halt of(String subscription) {
        return halts.getOrDefault(subscription, Halt.NONE);
    }

    boolean isPaused(String subscription) {
        return of(subscription).pausedAt() != null;
    }

    @Override
    public synchronized boolean pause(String subscription, Instant now) {
        if (isPaused(subscription)) {
            return false;
        }
        halts.put(subscription, new Halt(now, of(subscription).breaker()));
        return true;
    }

    @Override
    public synchronized boolean resume(String subscription) {
        boolean wasPaused = isPaused(subscription);
        halts.put(subscription, new Halt(null, of(subscription).breaker()));
        return wasPaused;
    }

    @Override
    public synchronized void openBreaker(String subscription, Halt.OpenBreaker breaker) {
        setBreaker(subscription, requireNonNullElse(of(subscription).breaker(), breaker));
    }

    @Override
    public synchronized void closeBreaker(String subscription) {
        setBreaker(subscription, null);
    }

    @Override
    public synchronized void scheduleProbe(String subscription, Instant time) {
        Halt.OpenBreaker open = of(subscription).breaker();
        if (open != null) {
            setBreaker(subscription, new Halt.OpenBreaker(open.openedAt(), time, open.cause()));
        }
    }

    @Override
    public synchronized boolean claimProbe(String subscription, Instant now, Instant next) {
        Halt.OpenBreaker open = of(subscription).breaker();
        if (open == null || open.nextProbe().isAfter(now)) {
            return false;
        }
        scheduleProbe(subscription, next);
        return true;
    }

    private void setBreaker(String subscription, Halt.@Nullable OpenBreaker breaker) {
        halts.put(subscription, new Halt(of(subscription).pausedAt(), breaker));
    }
}
