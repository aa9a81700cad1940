package io.protean.internal.delivery.control;

import java.time.Instant;
import java.util.Map;

/** Keeps the pauses and the open circuit breakers, for all replicas. No call is part of a transaction. */
public interface Halts {

    /** Has an entry for every subscription of the domain, halted or not. */
    Map<String, Halt> all();

    Halt of(String subscription);

    /**
     * Once this returns, no transaction begins under the subscription's leases, and nobody can take one.
     *
     * @return false if it was paused already
     */
    boolean pause(String subscription, Instant now);

    /** Returns false if it was not paused. */
    boolean resume(String subscription);

    /** Does nothing if the breaker is open already. */
    void openBreaker(String subscription, Halt.OpenBreaker breaker);

    void closeBreaker(String subscription);

    /** Does nothing if the breaker is closed. */
    void scheduleProbe(String subscription, Instant time);

    /** Returns true to one caller if a probe is due, and schedules the next. */
    boolean claimProbe(String subscription, Instant now, Instant next);
}
