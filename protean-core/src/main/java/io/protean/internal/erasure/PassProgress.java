package io.protean.internal.erasure;

import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Every;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Records how far a pass has come, which also keeps other replicas from taking it over. */
final class PassProgress {

    private static final Duration INTERVAL = Duration.ofMillis(500);
    private static final Duration FIRST_PAUSE = Duration.ofMillis(5);
    private static final Duration LONGEST_PAUSE = Duration.ofMillis(200);

    private final ErasureServices services;
    private final List<UUID> ids;
    private final Findings findings;
    private Deadline next = Deadline.in(Duration.ZERO);
    private long logPosition;
    private long logEnd;

    /** The pass must end, and has done no harm. */
    static final class Stopped extends RuntimeException {
        Stopped(String reason) {
            super(reason);
        }
    }

    PassProgress(ErasureServices services, List<UUID> ids, Findings findings, long logPosition) {
        this.services = services;
        this.ids = ids;
        this.findings = findings;
        this.logPosition = logPosition;
    }

    /** Where the next round starts, and a pass that takes over. */
    long logPosition() {
        return logPosition;
    }

    void reached(long position, long end) {
        logPosition = Math.max(logPosition, position);
        logEnd = end;
        saveIfDue();
    }

    void saveIfDue() {
        saveIfDue(null);
    }

    void save(@Nullable String obstacle) {
        findings.saveTo(services.requests());
        if (!services.requests().noteProgress(services.replica(), ids, logPosition, logEnd, obstacle)) {
            throw new ErasureRequests.TurnOver();
        }
        next = Deadline.in(INTERVAL);
    }

    /** Waits until there is no obstacle, and shows the one that there is. */
    void await(Supplier<Optional<String>> obstacle) {
        Duration pause = FIRST_PAUSE;
        for (Optional<String> found = obstacle.get(); found.isPresent(); found = obstacle.get()) {
            saveIfDue(found.get());
            LockSupport.parkNanos(pause.toNanos());
            pause = Every.shorter(pause.multipliedBy(2), LONGEST_PAUSE);
        }
    }

    private void saveIfDue(@Nullable String obstacle) {
        if (Thread.currentThread().isInterrupted()) {
            throw new Stopped("this replica is stopping");
        }
        if (next.hasPassed()) {
            save(obstacle);
        }
    }
}
