package io.protean.spring.internal.storage;

import static java.util.Objects.requireNonNull;

import io.protean.Domain;
import io.protean.TenantResolver;
import io.protean.internal.jpa.AggregateTracking;
import io.protean.internal.jpa.SessionTenants;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.DomainName;
import io.protean.internal.model.TenantField;
import io.protean.internal.model.WiringException;
import io.protean.internal.postgres.PostgresStorage;
import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.schema.SchemaMigration;
import io.protean.internal.redis.ExternalRedis;
import io.protean.internal.redis.RedisBroker;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.internal.support.context.Tenancy;
import io.protean.spi.Broker;
import io.protean.spring.internal.properties.ProteanProperties;
import java.util.function.Predicate;
import javax.sql.DataSource;
import org.hibernate.cfg.MultiTenancySettings;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.data.redis.autoconfigure.ClientResourcesBuilderCustomizer;
import org.springframework.boot.flyway.autoconfigure.FlywayMigrationStrategy;
import org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;

/** JPA, the framework's tables and Redis Streams, on the application's own connections. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnBean(DataSource.class)
class PostgresConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static TransactionManagerObserver proteanTransactionManagerObserver(ObjectProvider<Domain> domain) {
        return new TransactionManagerObserver(new AggregateTracking(domain::getObject));
    }

    @Bean
    @ConditionalOnMissingBean(JpaSlice.class)
    PostgresStorage proteanStorage(
            // The name picks Boot's for the database where spring.kafka has added a second one.
            PlatformTransactionManager transactionManager,
            TransactionManagerObserver observer,
            ProteanProperties properties,
            Environment environment,
            ApplicationClock clock) {
        return open(jpa(transactionManager), observer.tracking(), properties, environment, clock);
    }

    static JpaTransactionManager jpa(PlatformTransactionManager transactions) {
        if (!(transactions instanceof JpaTransactionManager jpa) || jpa.getDataSource() == null) {
            throw new WiringException(
                    "The primary transaction manager, a "
                            + transactions.getClass().getName() + ", cannot commit aggregates and messages together",
                    "Make a JpaTransactionManager with a data source the primary one");
        }
        return jpa;
    }

    static PostgresStorage open(
            JpaTransactionManager jpa,
            AggregateTracking tracking,
            ProteanProperties properties,
            Environment environment,
            ApplicationClock clock) {
        Schema schema = new Schema(properties.schema());
        SchemaMigration migration = new SchemaMigration(requireNonNull(jpa.getDataSource()), schema);
        migration.checkServer();
        if (properties.migrate()) {
            migration.migrate();
        } else {
            migration.verify();
        }
        return new PostgresStorage(jpa, tracking, schema, DomainName.of(properties.domainName(environment)), clock);
    }

    /** An application that sets Hibernate's tenant by itself, or has no tenants, keeps Hibernate as it is. */
    @Bean
    HibernatePropertiesCustomizer proteanSessionTenants(
            ObjectProvider<Tenancy> tenancy, ObjectProvider<DomainModel> model, ListableBeanFactory beans) {
        Predicate<Class<?>> hasBean = type -> beans.getBeanNamesForType(type, true, false).length > 0;
        return properties -> {
            boolean hasTenants = hasBean.test(TenantResolver.class)
                    || model.stream()
                            .flatMap(domain -> domain.storedTypes().keySet().stream())
                            .anyMatch(type -> TenantField.of(type).isPresent());
            if (hasTenants && !hasBean.test(CurrentTenantIdentifierResolver.class)) {
                tenancy.ifAvailable(own -> properties.putIfAbsent(
                        MultiTenancySettings.MULTI_TENANT_IDENTIFIER_RESOLVER, new SessionTenants(own)));
            }
        };
    }

    @Bean
    @Lazy
    @ConditionalOnMissingBean(Broker.class)
    RedisBroker proteanBroker(RedisConnectionFactory connections) {
        return new RedisBroker(connections);
    }

    /** It comes first, so that the application's own customizer wins. */
    @Bean
    @Order(Ordered.HIGHEST_PRECEDENCE)
    ClientResourcesBuilderCustomizer proteanRedisReconnectDelay() {
        return resources -> resources.reconnectDelay(ExternalRedis.RECONNECT_DELAY);
    }

    /** The starter brings Flyway, which would refuse a database that has tables even if there is no script to run. */
    @Bean
    @ConditionalOnMissingBean
    FlywayMigrationStrategy proteanFlywayMigrationStrategy() {
        return flyway -> {
            if (flyway.info().all().length > 0) {
                flyway.migrate();
            }
        };
    }

    /** Gets to each transaction manager before any bean can use it. */
    record TransactionManagerObserver(AggregateTracking tracking) implements BeanPostProcessor {

        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
            if (bean instanceof JpaTransactionManager manager) {
                tracking.observe(manager);
            }
            return bean;
        }
    }
}
