package io.protean.test;

import io.protean.Domain;
import io.protean.spring.internal.storage.MemoryOnly;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The beans of {@link ProteanTest}. */
@Configuration(proxyBeanMethods = false)
class SliceConfiguration {
    @Bean
    MemoryOnly proteanMemoryOnly() {
        return new MemoryOnly();
    }

    @Bean
    TestEngine proteanTestEngine(Domain domain) {
        return TestEngine.of(domain);
    }
}
