package io.protean.spring.internal.storage;

import io.protean.Domain;
import io.protean.internal.broker.Broker;
import io.protean.spring.internal.properties.ProteanProperties;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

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
    Brokers proteanBrokers(ObjectProvider<Broker> own, ProteanProperties properties) {
        return new Brokers(own::getObject, properties.brokers());
    }
}
