package io.protean.spring.internal.metrics;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.delivery.status.Backlogs.Lane;
import io.protean.internal.delivery.status.StatusWatch;
import io.protean.internal.delivery.status.SubscriptionStatus;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.runtime.DomainSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Gauges of what is waiting. They show the last sample, so a scrape asks no server, and are NaN while there is no recent one. */
final class BacklogGauges {
    private final MeterRegistry meters;
    private final DomainModel model;
    private final DomainSettings settings;
    private final StatusWatch watch;
    private final Map<String, MultiGauge> gauges = new ConcurrentHashMap<>();
    private volatile Map<List<Object>, Double> values = Map.of();

    BacklogGauges(MeterRegistry meters, DomainModel model, DomainSettings settings, StatusWatch watch) {
        this.meters = meters;
        this.model = model;
        this.settings = settings;
        this.watch = watch;
    }

    void update(StatusWatch.Sample sample) {
        Map<String, Map<Tags, Double>> rows = new HashMap<>();
        Tags domain = Tags.of("domain", model.name().normalized());
        put(rows, "outbox.pending_count", domain, (double) sample.outbox().stream()
                .mapToLong(Backlogs.StreamStatus::pending)
                .sum());
        for (SubscriptionStatus subscription : sample.subscriptions()) {
            Tags tags = domain.and(
                    "subscription",
                    subscription.name(),
                    "handler",
                    subscription.name().substring(subscription.name().indexOf('.') + 1),
                    "type",
                    typeOf(subscription));
            put(rows, "subscription.stalled", tags, subscription.stalled() ? 1 : 0);
            put(rows, "subscription.paused", tags, subscription.halt().pausedAt() == null ? 0 : 1);
            put(rows, "subscription.circuit_open", tags, subscription.halt().breaker() == null ? 0 : 1);
            for (Lane lane : subscription.lanes()) {
                Tags ofLane = tags.and("stream", lane.stream());
                put(
                        rows,
                        "subscription.consumer_lag",
                        ofLane,
                        lane.lag() == null ? Double.NaN : lane.lag().doubleValue());
                put(rows, "subscription.lag_seconds", ofLane, lane.lagSeconds());
                put(rows, "subscription.pending_messages", ofLane, (double) lane.held());
                put(rows, "subscription.held_aggregates", ofLane, (double) lane.heldAggregates());
                put(rows, "subscription.dlq_depth", ofLane, (double) lane.deadLetters());
            }
            model.eventHandlers().stream()
                    .filter(handler -> handler.subscription().equals(subscription.name()))
                    .flatMap(handler -> handler.projections().stream())
                    .forEach(projection -> put(
                            rows,
                            "projection.staleness_seconds",
                            domain.and("projection", projection.getSimpleName()),
                            subscription.lagSeconds()));
        }

        Map<List<Object>, Double> latest = new HashMap<>();
        rows.forEach((name, byTags) -> byTags.forEach((tags, value) -> latest.put(List.of(name, tags), value)));
        values = latest;
        rows.forEach((name, byTags) -> gauges.computeIfAbsent(
                        name,
                        first -> MultiGauge.builder(Instruments.PREFIX + name).register(meters))
                .register(byTags.keySet().stream()
                        .<MultiGauge.Row<?>>map(tags -> MultiGauge.Row.of(tags, this, self -> self.valueOf(name, tags)))
                        .toList()));
    }

    private double valueOf(String name, Tags tags) {
        return watch.recent().isEmpty() ? Double.NaN : values.getOrDefault(List.of(name, tags), Double.NaN);
    }

    private String typeOf(SubscriptionStatus subscription) {
        SubscriptionSettings declared = settings.subscriptions().get(subscription.name());
        return declared == null ? "unknown" : declared.usesBroker() ? "stream" : "event_store";
    }

    /** A projection with several projectors is as stale as the slowest. */
    private static void put(Map<String, Map<Tags, Double>> rows, String name, Tags tags, double value) {
        rows.computeIfAbsent(name, first -> new HashMap<>()).merge(tags, value, Math::max);
    }
}
