package com.example.helpdeskextras;

import io.protean.MessageInterceptor;
import io.protean.MetadataEnricher;
import io.protean.exception.InvalidOperationException;
import java.util.Map;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.core.annotation.Order;

/** The manual's enricher and interceptor. */
@Configuration
public class Conventions {

    @Bean
    MetadataEnricher language() {
        return (message, metadata) ->
                Map.of("language", LocaleContextHolder.getLocale().getLanguage());
    }

    @Bean
    @Order(1)
    MessageInterceptor readOnlyPlans() {
        return call -> {
            if (call.kind() == MessageInterceptor.Kind.COMMAND
                    && "expired".equals(call.metadata().attributes().get("plan"))) {
                throw new InvalidOperationException("The plan has expired");
            }
            return call.proceed();
        };
    }
}
