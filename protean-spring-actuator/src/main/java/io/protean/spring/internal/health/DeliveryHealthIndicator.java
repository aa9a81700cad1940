package io.protean.spring.internal.health;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.status.StatusWatch;
import io.protean.internal.delivery.status.SubscriptionStatus;
import io.protean.internal.runtime.DomainRuntime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** Shows whether messages are delivered. It is in neither probe: a replica that is restarted or left out mends no handler. */
record DeliveryHealthIndicator(ObjectProvider<DomainRuntime> domain) implements HealthIndicator {

    /** Boot answers a status that it does not know with 200. */
    static final String STALLED = "STALLED";

    @Override
    public Health health() {
        DomainRuntime runtime = domain.getIfAvailable();
        if (runtime == null) {
            return Health.unknown().build();
        }
        Optional<List<SubscriptionStatus>> sampled =
                runtime.engine().status().recent().map(StatusWatch.Sample::subscriptions);
        List<SubscriptionStatus> subscriptions = sampled.orElse(List.of());
        List<String> problems = runtime.engine().deliveryProblems();
        Health.Builder health = sampled.isPresent() ? Health.up() : Health.unknown();
        if (!problems.isEmpty() || subscriptions.stream().anyMatch(SubscriptionStatus::stalled)) {
            health.status(STALLED).withDetail("problems", problems);
        }
        subscriptions.forEach(status -> health.withDetail(status.name(), detailsOf(status)));
        runtime.engine().transportStates().forEach((name, state) -> health.withDetail("broker." + name, state));
        return health.build();
    }

    private static Map<String, Object> detailsOf(SubscriptionStatus status) {
        return Map.of(
                "state",
                status.state(),
                "lag",
                requireNonNullElse((Object) status.lag(), "unknown"),
                "deadLetters",
                status.deadLetters(),
                "heldAggregates",
                status.heldAggregates());
    }
}
