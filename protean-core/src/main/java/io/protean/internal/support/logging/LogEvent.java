package io.protean.internal.support.logging;

import io.protean.internal.support.text.StorableText;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/** One record, whose message is its name. Its fields are redacted before SLF4J sees them. At a level that is off, it allocates nothing. */
public final class LogEvent {
    /** What log formats write themselves. */
    private static final Set<String> OF_THE_RECORD = Set.of(
            "@timestamp",
            "@version",
            "timestamp",
            "level",
            "level_value",
            "logger",
            "logger_name",
            "thread_name",
            "message",
            "stack_trace",
            "tags",
            "ecs",
            "log",
            "process",
            "service",
            "correlation_id",
            "causation_id",
            "trace_id",
            "span_id",
            "trace_flags",
            "traceId",
            "spanId");

    private static final LogEvent OFF = new LogEvent(null, "");

    private @Nullable LoggingEventBuilder builder;
    private final String name;
    private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

    private LogEvent(@Nullable LoggingEventBuilder builder, String name) {
        this.builder = builder;
        this.name = name;
    }

    public static LogEvent of(Logger logger, Level level, String name) {
        return logger.isEnabledForLevel(level) ? new LogEvent(logger.atLevel(level), name) : OFF;
    }

    public static boolean isReserved(String name) {
        return OF_THE_RECORD.contains(name);
    }

    /** Rounds a duration as records have it. */
    public static double milliseconds(long nanos) {
        return Math.round(nanos / 10_000.0) / 100.0;
    }

    public boolean isOn() {
        return builder != null;
    }

    /** The first value for a name stays. */
    public LogEvent with(String name, @Nullable Object value) {
        if (builder == null) {
            return this;
        }
        // In ECS a dot nests, and a name that is both a value and an object loses the whole record.
        String flat = name.replace('.', '_');
        if (!isReserved(flat) && !fields.containsKey(flat)) {
            fields.put(StorableText.printable(flat), Redactor.clean(name, value));
        }
        return this;
    }

    public LogEvent withAll(Map<String, ? extends @Nullable Object> values) {
        values.forEach(this::with);
        return this;
    }

    public LogEvent causedBy(@Nullable Throwable failure) {
        if (builder != null && failure != null) {
            builder = builder.setCause(OneLineFailure.of(failure));
            // ECS has the exception under that name.
            fields.remove("error");
        }
        return this;
    }

    public void log() {
        LoggingEventBuilder record = builder;
        if (record == null) {
            return;
        }
        // Boot's JSON formats refuse a record that has one name in both its fields and its context.
        try (LogScope scope = LogScope.open()) {
            for (Map.Entry<String, @Nullable Object> field : fields.entrySet()) {
                record = record.addKeyValue(field.getKey(), field.getValue());
                scope.hide(field.getKey());
            }
            record.log(StorableText.printable(name));
        }
    }
}
