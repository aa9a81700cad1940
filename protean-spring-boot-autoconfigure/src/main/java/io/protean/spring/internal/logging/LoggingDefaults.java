package io.protean.spring.internal.logging;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.model.WiringException;
import io.protean.internal.support.logging.Redactor;
import io.protean.internal.support.text.StorableText;
import io.protean.spring.internal.properties.LoggingProperties;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.logging.DeferredLogFactory;
import org.springframework.core.Ordered;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** Turns {@code protean.logging.*} and the {@code PROTEAN_*} variables into defaults for {@code logging.*}, which therefore wins. */
public final class LoggingDefaults implements EnvironmentPostProcessor, Ordered {

    static final String SOURCE = "proteanLoggingDefaults";

    private static final List<String> OWN_FILES =
            List.of("logback-test.xml", "logback.xml", "logback-test-spring.xml", "logback-spring.xml");

    /** At DEBUG these would bury the application's records, and some print what they send. */
    private static final List<String> LIBRARIES = List.of(
            "org",
            "io.lettuce",
            "io.netty",
            "io.micrometer",
            "com.zaxxer",
            "reactor",
            "jdk",
            "sun",
            "java",
            "jakarta",
            "_org");

    private static final Map<String, String> LEVEL_BY_STAGE =
            Map.of("development", "DEBUG", "production", "INFO", "staging", "INFO", "test", "WARNING");

    private final Log log;

    LoggingDefaults(DeferredLogFactory logs) {
        this.log = logs.getLog(LoggingDefaults.class);
    }

    @Override
    public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
        LoggingProperties settings;
        try {
            settings = Binder.get(environment).bindOrCreate("protean.logging", LoggingProperties.class);
        } catch (BindException reportedAtStartup) {
            return;
        }
        Redactor.addKeys(settings.redact());
        String level = textOf(environment, "PROTEAN_LOG_LEVEL")
                .orElse(settings.level() == null ? null : settings.level().name());
        boolean shapesOutput = settings.format() != null || StringUtils.hasText(settings.logDir());
        if (areOff(environment)
                || (level == null
                        && !shapesOutput
                        && textOf(environment, "PROTEAN_ENV").isEmpty())) {
            return;
        }

        Map<String, Object> defaults = new HashMap<>();
        if (hasOwnSetUp(environment, application.getClassLoader())) {
            if (shapesOutput) {
                log.warn(
                        "protean.logging.format and log-dir have no effect, since the application configures logging itself");
            }
        } else {
            level = level != null ? level : LEVEL_BY_STAGE.get(stageOf(environment));
            addOutput(settings, environment, defaults);
        }
        if (level != null && !environment.containsProperty("logging.level.root")) {
            defaults.putAll(propertiesFor(level));
        }
        environment.getPropertySources().addLast(new MapPropertySource(SOURCE, defaults));
    }

    @Override
    public int getOrder() {
        return Ordered.LOWEST_PRECEDENCE;
    }

    static boolean areOff(Environment environment) {
        return textOf(environment, "PROTEAN_NO_AUTO_LOGGING")
                .filter(value -> value.matches("(?i)1|true"))
                .isPresent();
    }

    /** Returns what {@code logging.structured.format.console} takes for a format. */
    public static String formatterFor(LoggingProperties.Format format, Environment environment) {
        boolean json = format == LoggingProperties.Format.JSON
                || (format == LoggingProperties.Format.AUTO
                        && stageOf(environment).matches("production|staging"));
        // By name, since Logback may be absent.
        return LoggingDefaults.class.getPackageName() + (json ? ".JsonFormatter" : ".ConsoleFormatter");
    }

    private static void addOutput(LoggingProperties settings, Environment environment, Map<String, Object> defaults) {
        boolean wantsFormat =
                settings.format() != null || textOf(environment, "PROTEAN_ENV").isPresent();
        if (wantsFormat && !environment.containsProperty("logging.pattern.console")) {
            defaults.put(
                    "logging.structured.format.console",
                    formatterFor(requireNonNullElse(settings.format(), LoggingProperties.Format.AUTO), environment));
        }
        String directory = settings.logDir();
        if (directory == null
                || directory.isBlank()
                || environment.containsProperty("logging.file.name")
                || environment.containsProperty("logging.file.path")) {
            return;
        }
        String file = Path.of(directory, settings.logFilePrefix() + ".log").toString();
        defaults.put("logging.file.name", file);
        if (!environment.containsProperty("logging.pattern.file")) {
            defaults.put("logging.structured.format.file", formatterFor(LoggingProperties.Format.JSON, environment));
        }
        // Logback counts its history in days, so the number of backups becomes a cap on their size.
        String policy = "logging.logback.rollingpolicy.";
        defaults.put(policy + "file-name-pattern", file + ".%d{yyyy-MM-dd}.%i");
        defaults.put(policy + "max-file-size", settings.maxBytes().toBytes() + "B");
        defaults.put(policy + "total-size-cap", ErrorFile.capOf(settings) + "B");
        defaults.put(policy + "max-history", ErrorFile.HISTORY_DAYS);
    }

    /** Returns the properties that one of Protean's levels stands for. */
    public static Map<String, String> propertiesFor(String level) {
        Map<String, String> properties = new HashMap<>();
        String bootLevel = switch (level.toUpperCase(Locale.ROOT)) {
            case "DEBUG" -> "debug";
            case "INFO" -> "info";
            case "WARNING", "WARN" -> "warn";
            case "ERROR", "CRITICAL" -> "error";
            default ->
                throw new WiringException(
                        "PROTEAN_LOG_LEVEL is '" + StorableText.printable(level) + "'",
                        "Use DEBUG, INFO, WARNING, ERROR or CRITICAL");
        };
        properties.put("logging.level.root", bootLevel);
        if (bootLevel.equals("debug")) {
            LIBRARIES.forEach(library -> properties.put("logging.level[" + library + "]", "info"));
        }
        return properties;
    }

    private static boolean hasOwnSetUp(Environment environment, ClassLoader classes) {
        return textOf(environment, "logging.config").isPresent()
                || System.getProperty("logback.configurationFile") != null
                || !ClassUtils.isPresent("ch.qos.logback.classic.LoggerContext", classes)
                || OWN_FILES.stream().anyMatch(file -> classes.getResource(file) != null);
    }

    private static String stageOf(Environment environment) {
        return Stream.of("PROTEAN_ENV", "ENV", "ENVIRONMENT")
                .flatMap(name -> textOf(environment, name).stream())
                .findFirst()
                .orElse("")
                .toLowerCase(Locale.ROOT);
    }

    private static Optional<String> textOf(Environment environment, String name) {
        return Optional.ofNullable(environment.getProperty(name))
                .map(String::strip)
                .filter(value -> !value.isEmpty());
    }
}
