package io.protean.spring.internal.wiring;

import io.protean.DeadLetters;
import io.protean.DlqAlertListener;
import io.protean.Domain;
import io.protean.Erasure;
import io.protean.ErasureHook;
import io.protean.History;
import io.protean.MessageInterceptor;
import io.protean.MetadataEnricher;
import io.protean.Projections;
import io.protean.Subscriptions;
import io.protean.TenantResolver;
import io.protean.internal.erasure.marks.MarkCheck;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.message.Extensions;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.ReadBackCheck;
import io.protean.internal.observation.Monitor;
import io.protean.internal.persistence.provider.DatabaseSetup;
import io.protean.internal.runtime.Adapters;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.runtime.DomainSettings;
import io.protean.internal.runtime.EngineStorage;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.internal.support.context.Identities;
import io.protean.internal.support.context.Tenancy;
import io.protean.spi.EventStore;
import io.protean.spring.MessageMapperCustomizer;
import io.protean.spring.internal.properties.ProteanProperties;
import io.protean.spring.internal.security.IdentitiesConfiguration;
import io.protean.spring.internal.storage.Brokers;
import io.protean.spring.internal.storage.JpaSlice;
import io.protean.spring.internal.storage.MemoryOnly;
import io.protean.spring.internal.storage.StorageAutoConfiguration;
import io.protean.spring.internal.storage.Transports;
import jakarta.validation.Validation;
import jakarta.validation.ValidatorFactory;
import java.time.Clock;
import java.util.function.Supplier;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.validation.autoconfigure.ValidationAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.function.SingletonSupplier;

/** Auto-configuration for the {@link Domain}, its elements and its engine. */
@AutoConfiguration(after = {StorageAutoConfiguration.class, ValidationAutoConfiguration.class})
@Import(IdentitiesConfiguration.class)
@EnableConfigurationProperties(ProteanProperties.class)
public final class ProteanAutoConfiguration {

    @Bean
    static DomainRegistrar proteanDomainRegistrar(ConfigurableEnvironment environment, ResourceLoader resources) {
        return new DomainRegistrar(environment, resources);
    }

    @Bean
    static UseCasePostProcessor proteanUseCasePostProcessor(ObjectProvider<Domain> domain) {
        return new UseCasePostProcessor(SingletonSupplier.of(domain::getObject));
    }

    /** The resolver is looked up on first use, since Hibernate needs this bean long before most others exist. */
    @Bean
    Tenancy proteanTenancy(ObjectProvider<TenantResolver> resolvers, ProteanProperties properties) {
        Supplier<TenantResolver> resolver = SingletonSupplier.of(() -> resolvers.getIfAvailable(() -> () -> null));
        return new Tenancy(
                () -> resolver.get().resolveTenant(), properties.tenancy().required());
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnMissingBean(Domain.class)
    static class DomainConfiguration {

        @Bean
        DomainRuntime proteanDomain(
                DomainModel model,
                DomainSettings settings,
                EngineStorage storage,
                DatabaseSetup databases,
                ObjectProvider<EventStore> eventStore,
                ObjectProvider<MemoryOnly> memoryOnly,
                Brokers brokers,
                Transports transports,
                ObjectProvider<DlqAlertListener> alertListeners,
                ObjectProvider<ErasureHook> erasureHooks,
                ObjectProvider<ValidatorFactory> validators,
                ObjectProvider<MessageMapperCustomizer> customizers,
                ObjectProvider<Monitor> monitor,
                ObjectProvider<JpaSlice> slice,
                ApplicationClock clock,
                Tenancy tenancy,
                ObjectProvider<Identities> identities,
                ObjectProvider<MetadataEnricher> enrichers,
                ObjectProvider<MessageInterceptor> interceptors,
                ConfigurableListableBeanFactory beans) {
            Adapters adapters = new Adapters(
                    storage,
                    databases,
                    memoryOnly.getIfAvailable() == null ? eventStore.getIfAvailable() : null,
                    brokers::named,
                    name -> transports.named(name, model, settings.routes().externalBrokers()),
                    new BeanHandlerSource(beans),
                    () -> alertListeners.orderedStream().toList(),
                    SingletonSupplier.of(() -> erasureHooks.orderedStream().toList()),
                    validators.getIfUnique(Validation::buildDefaultValidatorFactory),
                    customizers.stream().findAny().isEmpty()
                            ? MessageMappers.standard()
                            : MessageMappers.create(
                                    mapper -> customizers.orderedStream().forEach(each -> each.customize(mapper))),
                    monitor.getIfAvailable(() -> Monitor.NONE),
                    Clock.systemUTC(),
                    clock,
                    new Extensions(
                            tenancy,
                            identities.getIfAvailable(() -> Identities.NONE),
                            SingletonSupplier.of(() -> enrichers.orderedStream().toList()),
                            SingletonSupplier.of(
                                    () -> interceptors.orderedStream().toList())));
            // A slice may lack the customizer that makes an event readable.
            if (slice.getIfAvailable() == null) {
                ReadBackCheck.run(model, adapters.mapper());
                MarkCheck.run(model, adapters.mapper(), adapters.eventStore() != null);
            }
            return new DomainRuntime(model, settings, adapters);
        }

        @Bean
        @ConditionalOnMissingBean
        DeadLetters proteanDeadLetters(DomainRuntime domain) {
            return domain.engine().deadLetters();
        }

        @Bean
        @ConditionalOnMissingBean
        Subscriptions proteanSubscriptions(DomainRuntime domain) {
            return domain.engine().registry();
        }

        @Bean
        @ConditionalOnMissingBean
        History proteanHistory(DomainRuntime domain) {
            return domain.history();
        }

        @Bean
        @ConditionalOnMissingBean
        Projections proteanProjections(DomainRuntime domain) {
            return domain.projections();
        }

        @Bean
        @ConditionalOnMissingBean
        Erasure proteanErasure(DomainRuntime domain) {
            return domain.erasure();
        }

        @Bean
        SmartInitializingSingleton proteanHandlerBinding(DomainRuntime domain) {
            return domain::bindHandlers;
        }

        /** {@link DomainRegistrar} removes the lifecycles that the settings switch off. */
        @Bean
        @ConditionalOnMissingBean(value = JpaSlice.class, name = "proteanRelayLifecycle")
        ServiceLifecycle proteanRelayLifecycle(DomainRuntime domain, DomainSettings settings) {
            return new ServiceLifecycle(
                    domain.engine().relay(), ServiceLifecycle.RELAY_PHASE, settings.shutdownTimeout());
        }

        @Bean
        @ConditionalOnMissingBean(value = JpaSlice.class, name = "proteanMonitoringLifecycle")
        ServiceLifecycle proteanMonitoringLifecycle(DomainRuntime domain, DomainSettings settings) {
            return new ServiceLifecycle(
                    domain.engine().monitoring(), ServiceLifecycle.RELAY_PHASE, settings.shutdownTimeout());
        }

        @Bean
        @ConditionalOnMissingBean(value = JpaSlice.class, name = "proteanSubscriptionsLifecycle")
        ServiceLifecycle proteanSubscriptionsLifecycle(DomainRuntime domain, DomainSettings settings) {
            return new ServiceLifecycle(
                    domain.engine().subscriptions(), ServiceLifecycle.SUBSCRIPTIONS_PHASE, settings.shutdownTimeout());
        }

        @Bean
        @ConditionalOnMissingBean(value = JpaSlice.class, name = "proteanDlqMaintenanceLifecycle")
        ServiceLifecycle proteanDlqMaintenanceLifecycle(DomainRuntime domain, DomainSettings settings) {
            return new ServiceLifecycle(
                    domain.engine().dlqMaintenance(), ServiceLifecycle.RELAY_PHASE, settings.shutdownTimeout());
        }
    }
}
