package io.protean.spring.internal.security;

import io.protean.exception.ConfigurationException;
import io.protean.internal.support.context.Identities;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.reflect.Causes;
import io.protean.spring.ActorAuthenticator;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.AuthenticationCredentialsNotFoundException;
import org.springframework.security.authentication.AuthenticationTrustResolver;
import org.springframework.security.authentication.AuthenticationTrustResolverImpl;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Reads the actor from the security context, and puts it back there for a handler. */
record SecurityIdentities(
        Supplier<SecurityContextHolderStrategy> holder, Supplier<Optional<ActorAuthenticator>> authenticator)
        implements Identities {

    private static final AuthenticationTrustResolver TRUST = new AuthenticationTrustResolverImpl();

    @Override
    public @Nullable String signedIn() {
        Authentication user = holder.get().getContext().getAuthentication();
        return user != null && TRUST.isAuthenticated(user) ? user.getName() : null;
    }

    @Override
    public boolean impersonates() {
        return authenticator.get().isPresent();
    }

    @Override
    public MessageContext.Scope runAs(@Nullable String actor) {
        if (!impersonates()) {
            return MessageContext.Scope.NONE;
        }
        SecurityContextHolderStrategy contexts = holder.get();
        SecurityContext outer = contexts.getContext();
        SecurityContext own = contexts.createEmptyContext();
        own.setAuthentication(
                actor == null ? null : authenticator.get().orElseThrow().authenticate(actor));
        contexts.setContext(own);
        return outer.getAuthentication() == null ? contexts::clearContext : () -> contexts.setContext(outer);
    }

    @Override
    public MessageContext.Scope runAsIfNobody(@Nullable String actor) {
        return actor != null && impersonates() && holder.get().getContext().getAuthentication() == null
                ? runAs(actor)
                : MessageContext.Scope.NONE;
    }

    @Override
    public Throwable explain(Throwable failure, @Nullable String actor) {
        if (Causes.of(failure).noneMatch(AuthenticationCredentialsNotFoundException.class::isInstance)) {
            return failure;
        }
        String remedy = !impersonates()
                ? "Define an ActorAuthenticator bean, so that it runs as its message's actor"
                : actor == null
                        ? "Its message has no actor for the ActorAuthenticator. Send it with one, or set @Subscriber(trustActor = true)"
                        : "The ActorAuthenticator returned null for its message's actor";
        return new ConfigurationException(
                "The handler needs a signed-in user, and has none in the background. " + remedy + ".", failure);
    }
}
