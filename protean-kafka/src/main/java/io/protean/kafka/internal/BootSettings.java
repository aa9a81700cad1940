package io.protean.kafka.internal;

import io.protean.exception.ConfigurationException;
import java.util.HashMap;
import java.util.Map;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.kafka.autoconfigure.DefaultKafkaConsumerFactoryCustomizer;
import org.springframework.boot.kafka.autoconfigure.DefaultKafkaProducerFactoryCustomizer;
import org.springframework.boot.kafka.autoconfigure.KafkaConnectionDetails;
import org.springframework.boot.kafka.autoconfigure.KafkaProperties;
import org.springframework.boot.kafka.autoconfigure.SslBundleSslEngineFactory;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.security.jaas.KafkaJaasLoginModuleInitializer;
import org.springframework.util.StringUtils;

/** The settings that Boot would give the application's own clients. */
record BootSettings(Map<String, Object> producer, Map<String, Object> consumer) {

    static final String SSL_ENGINE = "ssl.engine.factory.class";
    static final String SSL_BUNDLE = SslBundle.class.getName();

    /** Does not ask the application's factories, which may be its own and may lead to another cluster. */
    @SuppressWarnings("removal") // What replaces the build methods is not in Boot 4.0.
    static BootSettings of(String broker, BeanFactory beans) {
        KafkaProperties properties = required(broker, beans, KafkaProperties.class);
        KafkaConnectionDetails details = required(broker, beans, KafkaConnectionDetails.class);
        // Spring would call it only after all beans are made, and one of those may connect.
        beans.getBeanProvider(KafkaJaasLoginModuleInitializer.class)
                .forEach(KafkaJaasLoginModuleInitializer::afterSingletonsInstantiated);

        DefaultKafkaProducerFactory<?, ?> producers =
                new DefaultKafkaProducerFactory<>(connect(properties.buildProducerProperties(), details.getProducer()));
        beans.getBeanProvider(DefaultKafkaProducerFactoryCustomizer.class)
                .orderedStream()
                .forEach(customizer -> customizer.customize(producers));
        DefaultKafkaConsumerFactory<?, ?> consumers =
                new DefaultKafkaConsumerFactory<>(connect(properties.buildConsumerProperties(), details.getConsumer()));
        beans.getBeanProvider(DefaultKafkaConsumerFactoryCustomizer.class)
                .orderedStream()
                .forEach(customizer -> customizer.customize(consumers));
        return new BootSettings(producers.getConfigurationProperties(), consumers.getConfigurationProperties());
    }

    private static Map<String, Object> connect(
            Map<String, Object> properties, KafkaConnectionDetails.Configuration to) {
        Map<String, Object> settings = new HashMap<>(properties);
        settings.put("bootstrap.servers", to.getBootstrapServers());
        String protocol = to.getSecurityProtocol();
        if (StringUtils.hasLength(protocol)) {
            settings.put("security.protocol", protocol);
        }
        SslBundle bundle = to.getSslBundle();
        if (bundle != null) {
            settings.put(SSL_ENGINE, SslBundleSslEngineFactory.class);
            settings.put(SSL_BUNDLE, bundle);
        }
        return settings;
    }

    private static <T> T required(String broker, BeanFactory beans, Class<T> type) {
        T bean = beans.getBeanProvider(type).getIfAvailable();
        if (bean == null) {
            throw new ConfigurationException(("protean.brokers.%s is of type kafka and takes its connection from"
                            + " spring.kafka.*, but there is no %s bean. Stop excluding KafkaAutoConfiguration, which"
                            + " steps aside for the application's own factories and templates.")
                    .formatted(broker, type.getSimpleName()));
        }
        return bean;
    }
}
