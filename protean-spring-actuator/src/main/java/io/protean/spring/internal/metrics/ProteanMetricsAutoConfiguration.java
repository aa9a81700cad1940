package io.protean.spring.internal.metrics;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.core.instrument.distribution.DistributionStatisticConfig;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.Tracer;
import io.protean.internal.context.TraceParent;
import io.protean.internal.model.DomainModel;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.runtime.DomainSettings;
import io.protean.internal.status.StatusWatch;
import io.protean.internal.telemetry.GuardedMonitor;
import io.protean.internal.telemetry.Monitor;
import io.protean.spring.internal.logging.RecordFields;
import java.util.Optional;
import java.util.stream.LongStream;
import javax.sql.DataSource;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.jdbc.metadata.CompositeDataSourcePoolMetadataProvider;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadataProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;

/** Auto-configuration for metrics and traces. With no registry and no tracer, nothing is measured. */
@AutoConfiguration
public final class ProteanMetricsAutoConfiguration {
    private static final double[] BUCKET_NANOS = LongStream.of(1, 5, 10, 25, 50, 100, 250, 500, 1000, 5000, 30_000)
            .mapToDouble(millis -> millis * 1e6)
            .toArray();
    private static final double[] BUCKET_SIZES = {1, 2, 5, 10, 100};

    @Bean
    @ConditionalOnMissingBean
    Monitor proteanMonitor(
            ObjectProvider<ObservationRegistry> observations,
            ObjectProvider<MeterRegistry> meters,
            ObjectProvider<Tracer> tracers,
            Environment environment) {
        ObservationRegistry observed = observations.getIfUnique(() -> ObservationRegistry.NOOP);
        MeterRegistry registry = meters.getIfUnique();
        MicrometerMonitor monitor = new MicrometerMonitor(
                observed,
                new ObservationUse(observed, environment),
                registry == null ? null : new Meters(registry),
                tracers.getIfUnique(() -> Tracer.NOOP));
        RecordFields.askForSampling(() -> Optional.ofNullable(monitor.currentTrace())
                .filter(TraceParent::sampled)
                .isPresent());
        return monitor.isOn() || !observed.isNoop() ? new GuardedMonitor(monitor) : Monitor.NONE;
    }

    /** Gives our timers a few buckets. It comes last, and what {@code management.metrics.distribution} has set wins. */
    @Bean
    @Order(Ordered.LOWEST_PRECEDENCE)
    @ConditionalOnMissingBean(name = "proteanHistograms")
    static MeterFilter proteanHistograms() {
        return new MeterFilter() {
            @Override
            public DistributionStatisticConfig configure(Meter.Id id, DistributionStatisticConfig config) {
                boolean ours =
                        id.getName().startsWith(MicrometerMonitor.PREFIX) && id.getType() != Meter.Type.LONG_TASK_TIMER;
                return ours
                        ? config.merge(DistributionStatisticConfig.builder()
                                .serviceLevelObjectives(id.getType() == Meter.Type.TIMER ? BUCKET_NANOS : BUCKET_SIZES)
                                .build())
                        : config;
            }
        };
    }

    @Bean
    SmartInitializingSingleton proteanGauges(
            ObjectProvider<DomainRuntime> domains,
            DomainModel model,
            DomainSettings settings,
            ObjectProvider<MeterRegistry> registries,
            ListableBeanFactory beans) {
        return () -> registries.ifUnique(meters -> domains.ifAvailable(domain -> {
            StatusWatch watch = domain.engine().status();
            watch.onSample(new BacklogGauges(meters, model, settings, watch)::update);
            ProcessGauges gauges = new ProcessGauges(meters);
            gauges.ofEngine(domain.engine());
            DataSourcePoolMetadataProvider pools = new CompositeDataSourcePoolMetadataProvider(
                    beans.getBeansOfType(DataSourcePoolMetadataProvider.class).values());
            beans.getBeansOfType(DataSource.class)
                    .forEach((name, source) -> Optional.ofNullable(pools.getDataSourcePoolMetadata(source))
                            .ifPresent(pool -> gauges.ofPool(name, pool)));
        }));
    }
}
