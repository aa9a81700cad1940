package io.protean.spring.internal.health;

import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Asks all servers at once, and answers in time even if one hangs. */
final class ServersHealthIndicator implements HealthIndicator, AutoCloseable {

    private static final Logger logger = LoggerFactory.getLogger(ServersHealthIndicator.class);

    /** Leaves room within the two seconds in which readiness must answer. */
    private static final Duration PATIENCE = Duration.ofMillis(1500);

    private static final int MAX_LOGGED_REASONS = 5;

    private final Map<String, Runnable> checks;
    private final Map<String, Future<?>> underWay = new ConcurrentHashMap<>();
    private final Map<String, Set<String>> logged = new ConcurrentHashMap<>();
    private final ExecutorService threads;

    ServersHealthIndicator(Map<String, Runnable> checks) {
        CustomizableThreadFactory factory = new CustomizableThreadFactory("protean-health-");
        factory.setDaemon(true);
        this.checks = checks;
        this.threads = Executors.newCachedThreadPool(factory);
    }

    @Override
    public Health health() {
        Deadline deadline = Deadline.in(PATIENCE);
        Map<String, Future<?>> answers = new LinkedHashMap<>();
        // A check that still hangs is waited for again, so a hung server holds one thread however often it is probed.
        checks.forEach((server, check) -> answers.put(
                server,
                underWay.compute(
                        server, (name, last) -> last == null || last.isDone() ? threads.submit(check) : last)));

        Health.Builder health = Health.up();
        Map<String, String> reasons = new LinkedHashMap<>();
        answers.forEach((server, answer) -> {
            Optional<String> reason = whyUnavailable(answer, deadline);
            health.withDetail(server, reason.isEmpty() ? "ok" : "unavailable");
            reason.ifPresentOrElse(text -> reasons.put(server, text), () -> logged.remove(server));
        });
        reasons.forEach(this::log);
        return (reasons.isEmpty() ? health : health.down().withDetail("reasons", reasons)).build();
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private static Optional<String> whyUnavailable(Future<?> answer, Deadline deadline) {
        try {
            answer.get(deadline.remaining().toNanos(), TimeUnit.NANOSECONDS);
            return Optional.empty();
        } catch (ExecutionException failure) {
            return Optional.of(StorableText.printable(NestedExceptionUtils.getMostSpecificCause(failure)));
        } catch (TimeoutException e) {
            return Optional.of("No answer within " + PATIENCE.toMillis() + " ms");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.of("The probe was interrupted");
        }
    }

    /** Mending one cause may bring the next to light. An outage may also word its cause anew for each probe, hence the limit. */
    private void log(String server, String reason) {
        Set<String> known = logged.computeIfAbsent(server, first -> ConcurrentHashMap.newKeySet());
        if (known.size() < MAX_LOGGED_REASONS && known.add(reason)) {
            logger.warn("Not ready: the {} is unavailable ({})", server, reason);
        }
    }
}
