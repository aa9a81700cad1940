package io.protean.spring.internal.properties;

import io.protean.internal.model.Problems;
import io.protean.internal.outbox.OutboxSettings;
import io.protean.internal.postgres.Schema;
import io.protean.internal.runtime.DomainSettings;
import io.protean.internal.subscription.EngineSettings;
import io.protean.internal.work.VersionRetry;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;

/** Checks the properties, and turns them into the settings of a domain. */
public final class SettingsReader {

    private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(1);

    private final ProteanProperties properties;
    private final Problems problems;

    public SettingsReader(ProteanProperties properties, Problems problems) {
        this.properties = properties;
        this.problems = problems;
    }

    /** Binds the properties before any bean exists. If that fails, the defaults let the other checks go on. */
    public static ProteanProperties bind(ConfigurableEnvironment environment, Problems problems) {
        UnknownProperties.report(environment, problems);
        try {
            return Binder.get(environment).bindOrCreate(ProteanProperties.PREFIX, ProteanProperties.class);
        } catch (BindException failure) {
            Class<?> type = failure.getTarget().getType().toClass();
            String value = failure.getProperty() == null
                    ? "its value"
                    : "'" + failure.getProperty().getValue() + "'";
            problems.add(
                    "The property " + failure.getName() + " cannot take " + value,
                    type.isEnum() ? "Use one of: " + choices(type) : "Give it a valid " + type.getSimpleName());
            return new Binder(List.of()).bindOrCreate(ProteanProperties.PREFIX, ProteanProperties.class);
        }
    }

    /**
     * Reads the settings.
     *
     * @param durable whether events outlive the process, so that it is worth keeping alive to deliver them
     */
    public DomainSettings read(boolean durable) {
        if (!Schema.isValid(properties.schema())) {
            problems.add(
                    "protean.schema is '" + properties.schema() + "'",
                    "Use at most 63 lower-case letters, digits and _, starting with no digit");
        }
        ProteanProperties.Server server = properties.server();
        ProteanProperties.Retry retry = server.versionRetry();
        ProteanProperties.Outbox outbox = properties.outbox();
        return new DomainSettings(
                properties.eventProcessing() == ProteanProperties.Processing.SYNC,
                properties.storeCommands(),
                atLeast(1L, "max-message-size", properties.maxMessageSize().toBytes()),
                new VersionRetry(
                        retry.enabled() ? atLeast(0, "server.version-retry.max-retries", retry.maxRetries()) : 0,
                        atLeast(Duration.ZERO, "server.version-retry.base-delay", retry.baseDelay()),
                        atLeast(Duration.ZERO, "server.version-retry.max-delay", retry.maxDelay())),
                new OutboxSettings(
                        atLeast(1, "outbox.messages-per-tick", outbox.messagesPerTick()),
                        atLeast(Duration.ofMillis(1), "outbox.tick-interval", outbox.tickInterval()),
                        atLeast(Duration.ZERO, "outbox.retention", outbox.retention()),
                        atLeast(Duration.ofMillis(1), "outbox.cleanup-interval", outbox.cleanupInterval())),
                new EngineSettings(
                        atLeast(Duration.ofSeconds(1), "server.lease-timeout", server.leaseTimeout()),
                        CHECKPOINT_INTERVAL,
                        durable),
                atLeast(Duration.ZERO, "server.shutdown-timeout", server.shutdownTimeout()));
    }

    private <T extends Comparable<T>> T atLeast(T least, String key, T value) {
        if (value.compareTo(least) < 0) {
            problems.add(
                    ProteanProperties.PREFIX + "." + key + " is " + spelled(value),
                    "Set it to at least " + spelled(least));
        }
        return value;
    }

    private static String spelled(Object value) {
        return value instanceof Duration time ? time.toMillis() + "ms" : value.toString();
    }

    private static String choices(Class<?> type) {
        return Arrays.stream(type.getEnumConstants())
                .map(constant -> constant.toString().toLowerCase(Locale.ROOT).replace('_', '-'))
                .collect(Collectors.joining(", "));
    }
}
