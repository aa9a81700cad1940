package io.protean.kafka.internal;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;

/** Makes {@code kafka} a type of broker. */
@AutoConfiguration
final class ProteanKafkaAutoConfiguration {

    @Bean
    KafkaTransportFactory proteanKafkaTransportFactory(BeanFactory beans) {
        return new KafkaTransportFactory(beans);
    }
}
