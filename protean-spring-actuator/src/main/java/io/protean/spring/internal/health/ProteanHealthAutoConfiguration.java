package io.protean.spring.internal.health;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.status.SubscriptionStatus;
import io.protean.spring.internal.properties.ProteanProperties;
import io.protean.spring.internal.wiring.ProteanAutoConfiguration;
import java.util.Map;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Auto-configuration for the health indicators behind the probes. */
@AutoConfiguration(after = ProteanAutoConfiguration.class)
@ConditionalOnClass(HealthIndicator.class)
public final class ProteanHealthAutoConfiguration {

    static final String SERVERS = "protean";
    static final String ENGINE = "proteanEngine";

    @Bean
    @ConditionalOnMissingBean(name = SERVERS + "HealthIndicator")
    ServersHealthIndicator proteanHealthIndicator(ObjectProvider<DomainRuntime> domain, ProteanProperties properties) {
        DomainRuntime runtime = domain.getIfAvailable();
        return new ServersHealthIndicator(
                runtime == null
                        ? Map.of()
                        : runtime.serverChecks(properties.health().includeBroker()));
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication
    static class MissingProbes {

        @Bean
        SmartInitializingSingleton proteanProbeExposureCheck(ObjectProvider<PathMappedEndpoints> exposed) {
            return () -> {
                if (exposed.stream().allMatch(endpoints -> endpoints.getEndpoint(EndpointId.of("health")) == null)) {
                    LoggerFactory.getLogger(ProteanHealthAutoConfiguration.class)
                            .warn(
                                    "/livez, /readyz and /healthz answer 404,"
                                            + " because the health endpoint is not exposed. Add it to management.endpoints.web.exposure.include.");
                }
            };
        }
    }

    /** In neither probe, and with a status that Boot does not count: a replica that is restarted or left out mends no handler. */
    @Bean
    @ConditionalOnMissingBean(name = "proteanSubscriptionsHealthIndicator")
    HealthIndicator proteanSubscriptionsHealthIndicator(ObjectProvider<DomainRuntime> domain) {
        return () -> domain.stream()
                .findFirst()
                .flatMap(runtime -> runtime.engine().status().recent())
                .map(sample -> {
                    Health.Builder health = sample.subscriptions().stream().anyMatch(SubscriptionStatus::stalled)
                            ? Health.status("STALLED")
                            : Health.up();
                    sample.subscriptions()
                            .forEach(status -> health.withDetail(
                                    status.name(),
                                    Map.of(
                                            "state",
                                            status.state(),
                                            "lag",
                                            requireNonNullElse((Object) status.lag(), "unknown"),
                                            "deadLetters",
                                            status.deadLetters())));
                    return health.build();
                })
                .orElseGet(() -> Health.unknown().build());
    }

    /** Asks no server: restarting this process would not mend one. */
    @Bean
    @ConditionalOnMissingBean(name = ENGINE + "HealthIndicator")
    HealthIndicator proteanEngineHealthIndicator(ObjectProvider<DomainRuntime> domain) {
        return () -> domain.stream().anyMatch(runtime -> runtime.engine().hasDeadLoop())
                ? Health.down()
                        .withDetail("reason", "An engine thread has died; the log says why")
                        .build()
                : Health.up().build();
    }
}
