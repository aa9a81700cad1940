package com.example.helpdeskextras;

import io.protean.TenantResolver;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** The manual's resolver. It is outside the helpdesk's package, so that each test chooses whether to have it. */
@Configuration
public class Customers {

    @Bean
    TenantResolver tenantOfTheRequest() {
        return () -> RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current
                ? current.getRequest().getHeader("X-Tenant")
                : null;
    }
}
