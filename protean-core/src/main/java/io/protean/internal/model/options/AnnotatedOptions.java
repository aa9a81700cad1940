package io.protean.internal.model.options;

import static java.util.Objects.requireNonNullElse;

import io.protean.SubscriptionProfile;
import io.protean.annotation.EventHandler;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscription;
import io.protean.internal.model.Problems;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the three levels that a handler's annotations make up. */
public record AnnotatedOptions(Class<?> handler, Problems problems) {

    private static final Pattern TIME = Pattern.compile("(\\d{1,9})(ms|s|m|h|d)?");
    private static final Map<String, ChronoUnit> UNITS = Map.of(
            "ms",
            ChronoUnit.MILLIS,
            "s",
            ChronoUnit.SECONDS,
            "m",
            ChronoUnit.MINUTES,
            "h",
            ChronoUnit.HOURS,
            "d",
            ChronoUnit.DAYS);

    public List<Setting> settings() {
        Layer explicit = explicit();
        Layer profile = new Layer(Level.HANDLER_PROFILE, handler.getName() + "'s ")
                .profile("profile", profile().orElse(null));
        Layer type = new Layer(Level.HANDLER_TYPE, handler.getName() + "'s ");
        EventHandler eventHandler = handler.getAnnotation(EventHandler.class);
        Projector projector = handler.getAnnotation(Projector.class);
        ProcessManager processManager = handler.getAnnotation(ProcessManager.class);
        if (eventHandler != null) {
            explicit.set(
                    Option.ORIGIN_STREAM,
                    "sourceStream",
                    eventHandler.sourceStream().isEmpty() ? null : eventHandler.sourceStream());

            type.set(Option.TYPE, "type", one(List.of(eventHandler.type())));
        } else if (projector != null) {

            type.set(Option.TYPE, "type", one(List.of(projector.type())));
        } else if (processManager != null) {

            type.set(Option.TYPE, "type", one(List.of(processManager.type())));
        }
        List<Setting> settings = Stream.of(explicit, profile, type)
                .flatMap(layer -> layer.settings().stream())
                .toList();
        explicit.check(problems);
        Layer.checkOneType(settings, problems);
        return settings;
    }

    public Optional<SubscriptionProfile> profile() {
        return Optional.ofNullable(handler.getAnnotation(EventHandler.class))
                .map(EventHandler::profile)
                .or(() -> Optional.ofNullable(handler.getAnnotation(Projector.class))
                        .map(Projector::profile))
                .or(() -> Optional.ofNullable(handler.getAnnotation(ProcessManager.class))
                        .map(ProcessManager::profile))
                .map(profiles -> one(List.of(profiles)));
    }

    List<Class<? extends Throwable>> noRetryFor() {
        Subscription declared = handler.getAnnotation(Subscription.class);
        return declared == null ? List.of() : List.of(declared.noRetryFor());
    }

    private Layer explicit() {
        Layer layer = new Layer(Level.SUBSCRIPTION_ANNOTATION, handler.getName() + "'s ");
        Subscription declared = handler.getAnnotation(Subscription.class);
        if (declared == null) {
            return layer;
        }
        return layer.set(Option.MESSAGES_PER_TICK, number(declared.messagesPerTick()))
                .set(Option.START_FROM, one(List.of(declared.startFrom())))
                .set(Option.ACCEPT_INCOMPLETE_LOG, flag(declared.acceptIncompleteLog()))
                .set(Option.TICK_INTERVAL, time(declared.tickInterval()))
                .set(Option.BLOCKING_TIMEOUT, time(declared.blockingTimeout()))
                .set(Option.MAX_RETRIES, number(declared.maxRetries()))
                .set(Option.RETRY_DELAY, time(declared.retryDelay()))
                .set(Option.ENABLE_DLQ, flag(declared.enableDlq()))
                .set(Option.POSITION_UPDATE_INTERVAL, number(declared.positionUpdateInterval()))
                .set(Option.ORIGIN_STREAM, one(List.of(declared.originStream())))
                .set(Option.CONCURRENCY, number(declared.concurrency()))
                .set(Option.PARTITIONS, number(declared.partitions()))
                .set(Option.DLQ_RETENTION, timeWithUnit("dlqRetention", declared.dlqRetention()))
                .set(Option.DLQ_ALERT_THRESHOLD, number(declared.dlqAlertThreshold()))
                .set(Option.HOLD_AGGREGATE, flag(declared.holdAggregate()))
                .set(
                        Option.RETRY_MULTIPLIER,
                        one(Arrays.stream(declared.retryMultiplier()).boxed().toList()))
                .set(Option.MAX_RETRY_DELAY, time(declared.maxRetryDelay()))
                .set(Option.CIRCUIT_BREAKER_THRESHOLD, number(declared.circuitBreakerThreshold()))
                .set(Option.CIRCUIT_BREAKER_RESET, time(declared.circuitBreakerReset()))
                .set(Option.HANDLER_TIMEOUT, timeWithUnit("handlerTimeout", declared.handlerTimeout()));
    }

    private @Nullable Boolean flag(boolean[] values) {
        return one(IntStream.range(0, values.length).mapToObj(i -> values[i]).toList());
    }

    private @Nullable Integer number(int[] values) {
        return one(Arrays.stream(values).boxed().toList());
    }

    private @Nullable Duration timeWithUnit(String name, String[] values) {
        Duration time = time(values);
        if (time != null) {
            Retentions.check(handler.getName() + "'s " + name, values[0], time).ifPresent(problems::add);
        }
        return time;
    }

    private @Nullable Duration time(String[] values) {
        String text = one(List.of(values));
        if (text == null) {
            return null;
        }
        Matcher time = TIME.matcher(text);
        if (!time.matches()) {
            problems.add(
                    "@Subscription on " + handler.getName() + " has the time '" + text + "'",
                    "Write a whole number with one of the units ms, s, m, h and d, such as 30s or 7d");
            return null;
        }
        return Duration.of(Long.parseLong(time.group(1)), UNITS.get(requireNonNullElse(time.group(2), "ms")));
    }

    private <T> @Nullable T one(List<T> values) {
        if (values.size() > 1) {
            problems.add(handler.getName() + " gives one option the values " + values, "Keep one of them");
        }
        return values.isEmpty() ? null : values.get(0);
    }
}
