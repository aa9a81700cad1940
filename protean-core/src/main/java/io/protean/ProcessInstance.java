package io.protean;

import java.time.Duration;
import java.time.Instant;

/**
 * One run of a process, as a step of its {@code @ProcessManager} sees it. It is valid until that step returns, and
 * what is done to it commits with the step.
 *
 * <p>Applications use this interface and do not implement it, so it can gain methods.
 *
 * @param <S> the state, usually a record, which is stored as JSON; {@code Void} for a process that has none
 */
public interface ProcessInstance<S> {
    /** The value that its events are correlated by, as text. */
    String id();

    /** Whether this is its first step. */
    boolean isNew();

    /**
     * Returns the state that was last set.
     *
     * @throws IllegalStateException if none has been
     */
    S state();

    /** Replaces the state, which is stored when the step commits. */
    void setState(S state);

    /**
     * Has the {@code @OnTimeout} method of this name run once, on any replica, within about a second of the time. It
     * takes the place of a pending timeout of the same name.
     */
    void setTimeout(String name, Instant time);

    /** As {@link #setTimeout(String, Instant)}, counted from now. */
    void setTimeout(String name, Duration delay);

    /** Keeps a timeout from firing, even if it is overdue. It does nothing if none of this name is pending. */
    void cancelTimeout(String name);

    /** Ends the instance after this step. Its timeouts are cancelled, and its later events are ignored. */
    void end();
}
