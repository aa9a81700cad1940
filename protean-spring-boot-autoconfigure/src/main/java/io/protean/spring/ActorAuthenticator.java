package io.protean.spring;

import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;

/**
 * Turns a message's actor into a user of Spring Security. With such a bean, asynchronous commands, events and timeouts are handled
 * as their actor, so {@code @PreAuthorize} and {@code @CreatedBy} work there. Only the actor's name is stored.
 */
@FunctionalInterface
public interface ActorAuthenticator {

    /**
     * Returns the user with the authorities that it has now, or null to run as nobody. It is called for each attempt at each message,
     * in the handler's transaction and as its {@link io.protean.Tenant#current tenant}, so cache a look-up that is slow. An exception
     * fails the attempt.
     */
    @Nullable
    Authentication authenticate(String actor);
}
