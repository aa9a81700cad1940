package io.protean.test;

import io.protean.Domain;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.support.concurrent.Deadline;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Lets a test wait for the engine instead of sleeping. {@link ProteanTest} and {@link WithRealServers} make it a bean. */
public final class TestEngine {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration POLL = Duration.ofMillis(5);

    private final DomainRuntime runtime;

    private TestEngine(DomainRuntime runtime) {
        this.runtime = runtime;
    }

    /** Takes the starter's {@code Domain} bean, in a test that has neither annotation. */
    public static TestEngine of(Domain domain) {
        if (domain instanceof DomainRuntime runtime) {
            return new TestEngine(runtime);
        }
        throw new IllegalArgumentException(
                "This Domain is not the starter's. A MemoryDomain has an awaitIdle of its own.");
    }

    /** As {@link #awaitIdle(Duration)}, for up to 30 seconds. */
    public void awaitIdle() {
        awaitIdle(PATIENCE);
    }

    /**
     * Waits until every committed event, all that it causes, and every command and timeout that is due, has been handled or
     * has become a dead letter or waits behind one. It does not see what other services have sent.
     *
     * @throws AssertionError if the time runs out first
     */
    public void awaitIdle(Duration timeout) {
        Deadline deadline = Deadline.in(timeout);
        while (!runtime.engine().isIdle()) {
            if (deadline.hasPassed() || Thread.currentThread().isInterrupted()) {
                throw new AssertionError("The engine was still busy after " + timeout
                        + ". A handler may be failing or hanging, which the"
                        + " log shows, a subscription may be paused, or protean.server.enabled may be off.");
            }
            LockSupport.parkNanos(POLL.toNanos());
        }
    }
}
