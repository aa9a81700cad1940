package io.protean.spring.internal.storage;

import io.protean.Domain;
import io.protean.internal.persistence.provider.DatabaseSetup;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.spi.Broker;
import io.protean.spi.DatabaseModel;
import io.protean.spi.ProviderFactory;
import io.protean.spi.TransportFactory;
import io.protean.spring.internal.properties.ProteanProperties;
import java.time.Clock;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** Auto-configuration for the storage and the broker behind a domain. */
@AutoConfiguration(
        after = {
            NoDataSourceAutoConfiguration.class,
            HibernateJpaAutoConfiguration.class,
            DataRedisAutoConfiguration.class
        },
        before = TransactionAutoConfiguration.class)
@ConditionalOnMissingBean(Domain.class)
@Import({PostgresConfiguration.class, MemoryConfiguration.class})
public final class StorageAutoConfiguration {

    @Bean
    ApplicationClock proteanClock(ObjectProvider<Clock> clocks) {
        return new ApplicationClock(() -> clocks.getIfUnique(() -> {
            if (clocks.stream().findAny().isPresent()) {
                LoggerFactory.getLogger(StorageAutoConfiguration.class)
                        .warn(
                                "There are several Clock beans, so messages, scheduled commands and timeouts keep to the system's time. Mark the one that they should follow @Primary.");
            }
            return Clock.systemUTC();
        }));
    }

    @Bean
    Brokers proteanBrokers(
            ObjectProvider<Broker> own,
            ProteanProperties properties,
            ObjectProvider<MemoryOnly> memoryOnly,
            ObjectProvider<JpaSlice> slice) {
        return new Brokers(
                own::getObject,
                properties.brokers(),
                memoryOnly.getIfAvailable() != null || slice.getIfAvailable() != null);
    }

    @Bean
    Transports proteanTransports(
            ProteanProperties properties,
            ObjectProvider<TransportFactory> factories,
            ObjectProvider<MemoryOnly> memoryOnly,
            ObjectProvider<JpaSlice> slice) {
        return new Transports(
                properties.brokers(), factories, memoryOnly.getIfAvailable() != null || slice.getIfAvailable() != null);
    }

    @Bean
    @ConditionalOnMissingBean(JpaSlice.class)
    DatabaseSetup proteanDatabaseSetup(
            ProteanProperties properties,
            ObjectProvider<ProviderFactory> factories,
            ObjectProvider<DatabaseModel<?>> models,
            ObjectProvider<RedisConnectionFactory> redis,
            ObjectProvider<MemoryOnly> memoryOnly,
            BeanFactory beans) {
        if (memoryOnly.getIfAvailable() != null) {
            return DatabaseSetup.ALL_IN_MEMORY;
        }
        Stream<ProviderFactory> builtIn =
                Stream.of(new RedisProviderFactory(redis), new PostgresProviderFactory(beans));
        return new DatabaseSetup(
                properties.databases(),
                Stream.concat(factories.orderedStream(), builtIn).toList(),
                models.orderedStream().toList(),
                properties.migrate(),
                false);
    }
}
