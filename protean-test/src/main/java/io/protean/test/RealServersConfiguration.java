package io.protean.test;

import static java.util.Objects.requireNonNull;

import io.protean.Domain;
import java.util.Map;
import org.springframework.boot.data.redis.autoconfigure.DataRedisConnectionDetails;
import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The beans of {@link WithRealServers}. The connections depend on the servers, and so are closed before them. */
@Configuration(proxyBeanMethods = false)
class RealServersConfiguration {
    @Bean
    TestServices proteanTestServices() {
        return TestServices.start();
    }

    @Bean
    JdbcConnectionDetails proteanTestDatabase(TestServices services) {
        Map<String, String> properties = services.propertiesForNewDatabase();
        return new JdbcConnectionDetails() {
            @Override
            public String getJdbcUrl() {
                return requireNonNull(properties.get("spring.datasource.url"));
            }

            @Override
            public String getUsername() {
                return requireNonNull(properties.get("spring.datasource.username"));
            }

            @Override
            public String getPassword() {
                return requireNonNull(properties.get("spring.datasource.password"));
            }
        };
    }

    @Bean
    DataRedisConnectionDetails proteanTestRedis(TestServices services) {
        return new DataRedisConnectionDetails() {
            @Override
            public Standalone getStandalone() {
                return Standalone.of(services.redis().host(), services.redis().port());
            }
        };
    }

    @Bean
    TestEngine proteanTestEngine(Domain domain) {
        return TestEngine.of(domain);
    }
}
