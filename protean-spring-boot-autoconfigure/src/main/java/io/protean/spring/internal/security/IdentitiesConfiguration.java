package io.protean.spring.internal.security;

import io.protean.internal.support.context.Identities;
import io.protean.spring.ActorAuthenticator;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.function.SingletonSupplier;

/** Connects actors to Spring Security. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.security.core.context.SecurityContextHolder")
public final class IdentitiesConfiguration {

    /** Both are looked up on first use, since they may depend on the domain. */
    @Bean
    Identities proteanIdentities(
            ObjectProvider<SecurityContextHolderStrategy> strategies,
            ObjectProvider<ActorAuthenticator> authenticators) {
        Supplier<Optional<SecurityContextHolderStrategy>> own =
                SingletonSupplier.of(() -> Optional.ofNullable(strategies.getIfUnique()));
        return new SecurityIdentities(
                () -> own.get().orElseGet(SecurityContextHolder::getContextHolderStrategy),
                SingletonSupplier.of(() -> Optional.ofNullable(authenticators.getIfAvailable())));
    }
}
