package io.protean.spring;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

/** Says who is behind an HTTP request. Without such a bean, it is the request's principal. */
@FunctionalInterface
public interface ActorResolver {

    /** Returns the actor for the commands that the request sends, or null if there is none. It runs after security. */
    @Nullable
    String resolveActor(HttpServletRequest request);
}
