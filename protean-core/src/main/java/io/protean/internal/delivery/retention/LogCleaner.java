package io.protean.internal.delivery.retention;

import io.protean.EventSourcedAggregate;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.MessageType;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Applies the retention of the log, a small batch at a time. */
public final class LogCleaner implements Loop.Step {

    private static final Logger logger = LoggerFactory.getLogger(LogCleaner.class);
    private static final int BATCH = 1000;
    private static final Duration SHORTEST_PAUSE = Duration.ofMillis(5);

    private final LogSweeps sweeps;
    private final LogRetention retention;
    private final Set<String> kept;
    private final String replica;
    private final InstantSource clock;
    private final Duration interval;
    private final Every report = new Every(Duration.ofHours(1), Clock.systemUTC());
    private long unreported;

    /** The clock is the one that gives messages their time. */
    public LogCleaner(
            LogSweeps sweeps,
            LogRetention retention,
            DomainModel model,
            String replica,
            InstantSource clock,
            Duration interval) {
        this.sweeps = sweeps;
        this.retention = retention;
        this.kept = eventSourcedTypes(model);
        this.replica = replica;
        this.clock = clock;
        this.interval = interval;
    }

    @Override
    public Duration run() {
        long began = System.nanoTime();
        Instant now = clock.instant();
        // Events come first, so that a row whose two messages are both due is deleted without being rewritten before.
        boolean goesOn = advance(MessageType.Kind.EVENT, retention.events(), now);
        goesOn |= advance(MessageType.Kind.COMMAND, retention.commands(), now);
        if (!goesOn && unreported > 0 && report.isDue()) {
            logger.info("Removed {} message(s) from the log, by protean.message-log", unreported);
            unreported = 0;
        }
        // The first sweep of a large log leaves half of its connection's time to others.
        return goesOn ? Every.longer(SHORTEST_PAUSE, Duration.ofNanos(System.nanoTime() - began)) : interval;
    }

    private boolean advance(MessageType.Kind kind, @Nullable Duration age, Instant now) {
        if (age == null) {
            return false;
        }
        Instant commandsBefore = retention.commands() == null ? null : now.minus(retention.commands());
        LogSweeps.Swept swept = sweeps.advance(
                new LogSweeps.Sweep(kind, now, now.minus(age), commandsBefore, kept, interval), replica, BATCH);
        unreported += swept.removed();
        return swept.goesOn();
    }

    /** Most show in the log by their version. Facts do not, nor does any event with an application's own event store. */
    private static Set<String> eventSourcedTypes(DomainModel model) {
        List<MessageType> types = Stream.concat(model.messages().values().stream(), model.facts().values().stream())
                .filter(type -> type.kind() == MessageType.Kind.EVENT
                        && EventSourcedAggregate.class.isAssignableFrom(type.aggregate()))
                .toList();
        return Stream.concat(
                        types.stream().map(MessageType::name),
                        model
                                .typeStringsOf(types.stream()
                                        .<Class<?>>map(MessageType::type)
                                        .toList())
                                .stream())
                .map(MessageType::withoutVersion)
                .collect(Collectors.toSet());
    }
}
