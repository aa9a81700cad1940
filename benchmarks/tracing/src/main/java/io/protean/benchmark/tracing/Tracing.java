package io.protean.benchmark.tracing;

import io.micrometer.observation.ObservationPredicate;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.trace.data.LinkData;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.opentelemetry.sdk.trace.samplers.SamplingResult;
import io.protean.benchmark.protean.stored.Application;
import io.protean.benchmark.workload.Callers;
import io.protean.benchmark.workload.Commits;
import io.protean.benchmark.workload.InTurns;
import io.protean.benchmark.workload.Phase;
import io.protean.benchmark.workload.Sizes;
import io.protean.benchmark.workload.Trial;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.context.annotation.Bean;

/** Counts the finished spans and drops them, so the figure leaves out whatever an exporter would cost. */
class Tracing implements SpanExporter {
    private final AtomicLong exported = new AtomicLong();
    private volatile Sampler sampler = Sampler.alwaysOff();
    private volatile boolean observing;

    public static void main(String[] arguments) throws Exception {
        Trial.run(arguments, Application.class, Tracing.class);
    }

    @Bean
    Phase samplingRates(Callers callers, Commits commits, Sizes sizes) {
        return new InTurns(
                Map.of("off", () -> observing = false, "none", at(0), "a_tenth", at(0.1), "all", at(1)),
                callers,
                commits,
                sizes);
    }

    @Bean
    ObservationPredicate switchedObservations() {
        return (name, context) -> observing;
    }

    @Bean
    Sampler switchedSampler() {
        return Sampler.parentBased(new Sampler() {
            @Override
            public SamplingResult shouldSample(
                    Context parent,
                    String traceId,
                    String name,
                    SpanKind kind,
                    Attributes attributes,
                    List<LinkData> links) {
                return sampler.shouldSample(parent, traceId, name, kind, attributes, links);
            }

            @Override
            public String getDescription() {
                return sampler.getDescription();
            }
        });
    }

    private Runnable at(double rate) {
        return () -> {
            observing = true;
            sampler = Sampler.traceIdRatioBased(rate);
        };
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
