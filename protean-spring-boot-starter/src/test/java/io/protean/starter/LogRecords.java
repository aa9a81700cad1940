package io.protean.starter;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.slf4j.LoggerFactory;
import org.slf4j.event.KeyValuePair;

/** Collects what reaches SLF4J under some loggers, at every level, until it is closed. */
final class LogRecords extends AppenderBase<ILoggingEvent> implements AutoCloseable {
    private final Map<Logger, Optional<Level>> watched = new HashMap<>();
    private final Queue<Entry> entries = new ConcurrentLinkedQueue<>();

    /** Its fields are the key-value pairs and the context together. */
    record Entry(String logger, Level level, String message, Map<String, Object> fields, String stackTrace) {}

    LogRecords(String... loggers) {
        start();
        for (String name : loggers) {
            Logger logger = (Logger) LoggerFactory.getLogger(name);
            watched.put(logger, Optional.ofNullable(logger.getLevel()));
            logger.setLevel(Level.DEBUG);
            logger.addAppender(this);
        }
    }

    @Override
    protected void append(ILoggingEvent event) {
        Map<String, Object> fields = new HashMap<>(event.getMDCPropertyMap());
        Objects.requireNonNullElse(event.getKeyValuePairs(), List.<KeyValuePair>of())
                .forEach(pair -> fields.put(pair.key, pair.value));
        entries.add(new Entry(
                event.getLoggerName(),
                event.getLevel(),
                event.getFormattedMessage(),
                fields,
                event.getThrowableProxy() == null ? "" : ThrowableProxyUtil.asString(event.getThrowableProxy())));
    }

    List<Entry> all() {
        return List.copyOf(entries);
    }

    List<Entry> named(String message) {
        return entries.stream()
                .filter(entry -> entry.message().contains(message))
                .toList();
    }

    /** Waits for the first such record that has this value in some field. */
    Entry await(String message, Object value) {
        return App.eventually()
                .alias(message + " with " + value)
                .until(
                        () -> named(message).stream()
                                .filter(entry -> entry.fields().containsValue(value))
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
    }

    @Override
    public void close() {
        watched.forEach((logger, level) -> {
            logger.detachAppender(this);
            logger.setLevel(level.orElse(null));
        });
    }
}
