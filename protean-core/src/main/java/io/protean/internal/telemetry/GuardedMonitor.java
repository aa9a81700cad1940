package io.protean.internal.telemetry;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.context.TraceParent;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the failures of the application's observation handlers and registries away from the work that they observe. */
public final class GuardedMonitor implements Monitor {
    private final Monitor monitor;
    private final Harmless harmless = new Harmless();

    public GuardedMonitor(Monitor monitor) {
        this.monitor = monitor;
    }

    @Override
    public Span start(Activity activity, @Nullable TraceParent parent, String... tags) {
        return guarded(() -> monitor.start(activity, parent, tags));
    }

    @Override
    public Span detail(String name, @Nullable TraceParent parent) {
        return guarded(() -> monitor.detail(name, parent));
    }

    @Override
    public void count(String name, long amount, String... tags) {
        harmless.run(() -> monitor.count(name, amount, tags));
    }

    @Override
    public void time(String name, Duration time) {
        harmless.run(() -> monitor.time(name, time));
    }

    @Override
    public void size(String name, long amount) {
        harmless.run(() -> monitor.size(name, amount));
    }

    @Override
    public @Nullable TraceParent currentTrace() {
        return harmless.getOrNull(monitor::currentTrace);
    }

    @Override
    public boolean isOn() {
        return monitor.isOn();
    }

    private Span guarded(Supplier<@Nullable Span> start) {
        Span span = requireNonNullElse(harmless.getOrNull(start), Span.NONE);
        return span.equals(Span.NONE) ? span : new GuardedSpan(span, harmless);
    }

    private record GuardedSpan(Span span, Harmless harmless) implements Span {
        @Override
        public Span attribute(String name, @Nullable String value) {
            harmless.run(() -> span.attribute(name, value));
            return this;
        }

        @Override
        public void status(String status) {
            span.status(status);
        }

        @Override
        public void failed(Throwable failure) {
            harmless.run(() -> span.failed(failure));
        }

        @Override
        public void close() {
            harmless.run(span::close);
        }
    }
}
