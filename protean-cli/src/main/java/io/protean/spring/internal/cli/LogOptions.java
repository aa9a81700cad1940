package io.protean.spring.internal.cli;

import static java.util.Objects.requireNonNullElse;

import io.protean.spring.internal.logging.LoggingDefaults;
import io.protean.spring.internal.properties.LoggingProperties;
import io.protean.spring.internal.properties.LoggingProperties.Level;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.StandardEnvironment;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The logging flags, which stand for Boot's {@code logging.*} properties. */
final class LogOptions {
    enum Format {
        AUTO,
        CONSOLE,
        JSON;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Option(
            names = "--log-level",
            scope = ScopeType.INHERIT,
            paramLabel = "LEVEL",
            description = "DEBUG, INFO, WARNING, ERROR or CRITICAL.")
    @Nullable
    Level level;

    @Option(
            names = "--log-format",
            scope = ScopeType.INHERIT,
            paramLabel = "auto|console|json",
            description = "auto is json where PROTEAN_ENV is production or staging.")
    @Nullable
    Format format;

    @Option(
            names = "--log-config",
            scope = ScopeType.INHERIT,
            paramLabel = "FILE",
            description = "As logging.config. It replaces the other two.")
    @Nullable
    String config;

    boolean isGiven() {
        return level != null || format != null || config != null;
    }

    boolean isOverridden() {
        return config != null && (level != null || format != null);
    }

    boolean isDebug() {
        return level == Level.DEBUG;
    }

    /**
     * Returns the properties that the flags stand for.
     *
     * @param quiet whether no flag means warnings only, and not what the application has set
     */
    Map<String, String> properties(boolean quiet) {
        if (config != null) {
            return Map.of("logging.config", config);
        }
        Map<String, String> properties = new HashMap<>();
        if (level != null || quiet) {
            properties.putAll(LoggingDefaults.propertiesFor(
                    requireNonNullElse(level, Level.WARN).name()));
        }
        if (format != null) {
            properties.put(
                    "logging.structured.format.console",
                    LoggingDefaults.formatterFor(
                            LoggingProperties.Format.valueOf(format.name()), new StandardEnvironment()));
        }
        return properties;
    }
}
