package io.protean.spring.internal.web;

import io.protean.internal.support.context.MessageContext;
import io.protean.spring.ActorResolver;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.web.filter.OncePerRequestFilter;

/** Makes the request's actor that of its commands. With no order of its own, it comes after security. */
final class ActorFilter extends OncePerRequestFilter {

    private final ActorResolver resolver;

    /** The resolver of an application that has none. */
    record RequestPrincipal() implements ActorResolver {
        @Override
        public @Nullable String resolveActor(HttpServletRequest request) {
            return request.getUserPrincipal() == null
                    ? null
                    : request.getUserPrincipal().getName();
        }
    }

    ActorFilter(ActorResolver resolver) {
        this.resolver = resolver;
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        String actor = resolver.resolveActor(request);
        // The request may not show whom the thread is signed in as. An application's own resolver has the last word.
        boolean leftOpen = actor == null && resolver instanceof RequestPrincipal;
        try (var scope = leftOpen
                ? MessageContext.Scope.NONE
                : MessageContext.current().withActor(actor).enter()) {
            chain.doFilter(request, response);
        }
    }
}
