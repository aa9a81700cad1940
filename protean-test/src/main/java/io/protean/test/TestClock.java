package io.protean.test;

import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.atomic.AtomicReference;

/** A clock in UTC that stands still until it is moved. It is safe to share between threads. */
public final class TestClock extends Clock {
    private final AtomicReference<Instant> now;
    private final ZoneId zone;

    private TestClock(AtomicReference<Instant> now, ZoneId zone) {
        this.now = now;
        this.zone = zone;
    }

    public static TestClock at(Instant time) {
        return new TestClock(new AtomicReference<>(requireNonNull(time, "time")), ZoneOffset.UTC);
    }

    public void advance(Duration time) {
        now.updateAndGet(before -> before.plus(time));
    }

    /** Moves it to a time, unless that has passed. */
    void advanceTo(Instant time) {
        now.updateAndGet(before -> time.isAfter(before) ? time : before);
    }

    @Override
    public Instant instant() {
        return requireNonNull(now.get());
    }

    @Override
    public ZoneId getZone() {
        return zone;
    }

    /** The result moves with this clock. */
    @Override
    public Clock withZone(ZoneId other) {
        return new TestClock(now, other);
    }
}
