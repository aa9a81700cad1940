package io.protean.spring.internal.health;

import io.protean.internal.runtime.DomainRuntime;
import io.protean.spring.internal.properties.ProteanProperties;
import io.protean.spring.internal.wiring.ProteanAutoConfiguration;
import java.util.Map;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;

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
                        : runtime.engine().serverChecks(properties.health().includeBroker()));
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
