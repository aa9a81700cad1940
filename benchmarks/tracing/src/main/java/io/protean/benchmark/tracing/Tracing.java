package io.protean.benchmark.tracing;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.protean.benchmark.protean.stored.Application;
import io.protean.benchmark.workload.Callers;
import io.protean.benchmark.workload.Phase;
import io.protean.benchmark.workload.Trial;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.context.annotation.Bean;

/** Counts the finished spans and drops them, so the figure leaves out whatever an exporter would cost. */
class Tracing implements SpanExporter {
    private final AtomicLong exported = new AtomicLong();

    public static void main(String[] arguments) throws Exception {
        Trial.run(arguments, Application.class, Tracing.class);
    }

    @Bean
    Phase spans(Callers callers) {
        return () -> Map.of("spans_per_event", exported.doubleValue() / callers.sent());
    }

    @Override
    public CompletableResultCode export(Collection<SpanData> spans) {
        exported.addAndGet(spans.size());
        return CompletableResultCode.ofSuccess();
    }

    @Override
    public CompletableResultCode flush() {
        return CompletableResultCode.ofSuccess();
    }

    @Override
    public CompletableResultCode shutdown() {
        return CompletableResultCode.ofSuccess();
    }
}
