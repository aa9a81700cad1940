package com.example.helpdeskextras;

import io.protean.spring.ActorAuthenticator;
import io.protean.spring.ProbeRequest;
import java.util.Optional;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.domain.AuditorAware;
import org.springframework.data.jpa.repository.config.EnableJpaAuditing;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;

/** The manual's example. */
@Configuration
@EnableMethodSecurity
@EnableJpaAuditing
public class SecurityConfiguration {

    @Bean
    SecurityFilterChain requests(HttpSecurity http) {
        return http.authorizeHttpRequests(requests -> requests.requestMatchers(ProbeRequest.toProbes())
                        .permitAll()
                        .anyRequest()
                        .authenticated())
                .httpBasic(Customizer.withDefaults())
                .csrf(AbstractHttpConfigurer::disable)
                .build();
    }

    @Bean
    ActorAuthenticator actors(UserDetailsService users) {
        return actor -> {
            UserDetails user = users.loadUserByUsername(actor);
            return user.isEnabled()
                    ? UsernamePasswordAuthenticationToken.authenticated(user, null, user.getAuthorities())
                    : null;
        };
    }

    @Bean
    AuditorAware<String> auditor() {
        return () -> Optional.ofNullable(SecurityContextHolder.getContext().getAuthentication())
                .map(Authentication::getName);
    }

    @Bean
    UserDetailsService users() {
        return new InMemoryUserDetailsManager(
                User.withUsername("agent")
                        .password("{noop}secret")
                        .roles("AGENT")
                        .build(),
                User.withUsername("guest")
                        .password("{noop}secret")
                        .roles("GUEST")
                        .build());
    }
}
