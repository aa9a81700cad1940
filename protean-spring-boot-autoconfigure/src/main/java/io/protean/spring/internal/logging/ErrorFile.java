package io.protean.spring.internal.logging;

import static java.util.Objects.requireNonNull;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.filter.ThresholdFilter;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.SizeAndTimeBasedRollingPolicy;
import ch.qos.logback.core.util.FileSize;
import io.protean.spring.internal.properties.LoggingProperties;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.logging.LoggingApplicationListener;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.logging.logback.StructuredLogEncoder;
import org.springframework.context.ApplicationListener;
import org.springframework.core.Ordered;
import org.springframework.core.env.PropertySource;

/** Adds the file that has only the errors, for which Boot has no property. */
final class ErrorFile implements ApplicationListener<ApplicationEnvironmentPreparedEvent>, Ordered {
    static final int HISTORY_DAYS = 366;

    private static final String NAME = "PROTEAN_ERRORS";

    /** A file is rotated once it is past its size, so each backup needs a little more. */
    static long capOf(LoggingProperties settings) {
        return settings.maxBytes().toBytes() * settings.backupCount()
                + settings.maxBytes().toBytes() / 2;
    }

    @Override
    public void onApplicationEvent(ApplicationEnvironmentPreparedEvent event) {
        PropertySource<?> defaults = event.getEnvironment().getPropertySources().get(LoggingDefaults.SOURCE);
        if (defaults != null && defaults.containsProperty("logging.file.name")) {
            Logback.add(Binder.get(event.getEnvironment()).bindOrCreate("protean.logging", LoggingProperties.class));
        }
    }

    @Override
    public int getOrder() {
        return LoggingApplicationListener.DEFAULT_ORDER + 1;
    }

    /** Apart, so that it is loaded only where Logback is. */
    private static final class Logback {
        static void add(LoggingProperties settings) {
            if (!(LoggerFactory.getILoggerFactory() instanceof LoggerContext context)
                    || context.getLogger(Logger.ROOT_LOGGER_NAME).getAppender(NAME) != null) {
                return;
            }
            RollingFileAppender<ILoggingEvent> appender = new RollingFileAppender<>();
            appender.setContext(context);
            appender.setName(NAME);
            String file = Path.of(requireNonNull(settings.logDir()), settings.logFilePrefix() + "_error.log")
                    .toString();
            appender.setFile(file);

            StructuredLogEncoder encoder = new StructuredLogEncoder();
            encoder.setContext(context);
            encoder.setFormat(JsonFormatter.class.getName());
            encoder.start();
            appender.setEncoder(encoder);

            ThresholdFilter errorsOnly = new ThresholdFilter();
            errorsOnly.setLevel("ERROR");
            errorsOnly.start();
            appender.addFilter(errorsOnly);

            SizeAndTimeBasedRollingPolicy<ILoggingEvent> rotation = new SizeAndTimeBasedRollingPolicy<>();
            rotation.setContext(context);
            rotation.setParent(appender);
            rotation.setFileNamePattern(file + ".%d{yyyy-MM-dd}.%i");
            rotation.setMaxFileSize(new FileSize(settings.maxBytes().toBytes()));
            rotation.setTotalSizeCap(new FileSize(capOf(settings)));
            rotation.setMaxHistory(HISTORY_DAYS);
            appender.setRollingPolicy(rotation);
            rotation.start();
            appender.start();
            context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
        }
    }
}
