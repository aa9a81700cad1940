package io.protean;

import org.jspecify.annotations.Nullable;

/** Says which tenant the calling thread works for, such as from its request or its signed-in user. Define one as a bean. */
@FunctionalInterface
public interface TenantResolver {

    /**
     * Returns the tenant, or null if there is none. It is called often, also at startup and outside any request, so it must be quick
     * and must not use the database. It is never called in a handler, which has its message's tenant.
     */
    @Nullable
    String resolveTenant();
}
