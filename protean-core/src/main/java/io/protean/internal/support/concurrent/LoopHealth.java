package io.protean.internal.support.concurrent;

import io.protean.internal.support.reflect.Causes;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How one loop is doing. Its own thread writes, and any thread may read. */
public final class LoopHealth {

    private static final List<String> PLATFORM = List.of("java.", "javax.", "jdk.", "sun.");

    /** A wait in these ends by a timeout of its own, and a restart of this process would not mend the server. */
    private static final Map<String, List<String>> CLIENTS_BY_SERVER = Map.of(
            "PostgreSQL",
            List.of("org.postgresql.", "io.protean.internal.postgres."),
            "Redis",
            List.of("io.lettuce.", "redis.clients.", "org.springframework.data.redis.", "io.protean.internal.redis."),
            "Kafka",
            List.of("org.apache.kafka.", "io.protean.kafka."),
            "a connection from the pool",
            List.of("com.zaxxer.hikari.", "org.apache.commons.pool2.", "org.apache.tomcat.jdbc."));

    private static final Duration LONGEST_SERVER_TIMEOUT = Duration.ofMinutes(2);

    /** However low the threshold is set, a pause of the garbage collector must not get the process restarted. */
    private static final Duration NEVER_STUCK_BEFORE = Duration.ofSeconds(10);

    private final Thread thread;
    private final Loop.Step step;
    private volatile long stepBegan;
    private volatile boolean inStep;
    private volatile boolean dead;
    private volatile @Nullable Failing failing;

    private record Failing(long since, String cause) {}

    /** Why a loop gets nothing done, and for how long that has been so. */
    public record Trouble(Duration age, String cause) {}

    LoopHealth(Thread thread, Loop.Step step) {
        this.thread = thread;
        this.step = step;
    }

    public String name() {
        return thread.getName();
    }

    public boolean isDead() {
        return dead;
    }

    /** Whether one step has overrun by the threshold. A step that waits for a server gets longer. */
    public boolean isStuck(Duration threshold) {
        Duration excess = overrun().minus(Every.longer(threshold, NEVER_STUCK_BEFORE));
        return !excess.isNegative() && (awaitedServer().isEmpty() || excess.compareTo(LONGEST_SERVER_TIMEOUT) > 0);
    }

    /** Is empty while the loop works, and for a loop that delivery does not depend on. */
    public Optional<Trouble> deliveryTrouble(Duration worthTelling) {
        Failing last = failing;
        if (!(step instanceof Loop.DeliveryStep) && !dead) {
            return Optional.empty();
        }
        if (last != null) {
            return Optional.of(new Trouble(since(last.since()), last.cause()));
        }
        Duration overrun = overrun();
        return overrun.compareTo(worthTelling) > 0 ? Optional.of(new Trouble(overrun, activity())) : Optional.empty();
    }

    /** Says what the thread waits for, or else where it is. */
    public String activity() {
        return awaitedServer()
                .map(server -> "waits for " + server)
                .or(() -> frames().findFirst().map(frame -> "is in " + frame))
                .orElse("waits");
    }

    /** What the thread is running now, innermost first, without the JDK's own frames. */
    public Stream<StackTraceElement> frames() {
        return Stream.of(thread.getStackTrace()).filter(frame -> !isIn(PLATFORM, frame));
    }

    void began() {
        stepBegan = System.nanoTime();
        inStep = true;
    }

    void succeeded() {
        inStep = false;
        failing = null;
    }

    void interrupted() {
        inStep = false;
    }

    void failed(Throwable failure) {
        note("fails with " + Causes.brief(failure));
    }

    void died(Throwable failure) {
        dead = true;
        note("has died of " + Causes.brief(failure));
    }

    private void note(String cause) {
        Failing before = failing;
        inStep = false;
        failing = new Failing(before == null ? stepBegan : before.since(), cause);
    }

    private Duration overrun() {
        return inStep ? since(stepBegan).minus(step.longestStep()) : Duration.ZERO;
    }

    private Optional<String> awaitedServer() {
        return frames().limit(1)
                .flatMap(frame ->
                        CLIENTS_BY_SERVER.entrySet().stream().filter(clients -> isIn(clients.getValue(), frame)))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private static boolean isIn(List<String> packages, StackTraceElement frame) {
        return packages.stream().anyMatch(frame.getClassName()::startsWith);
    }

    private static Duration since(long nanoTime) {
        return Duration.ofNanos(System.nanoTime() - nanoTime);
    }
}
