package io.protean;

import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.Tenancy;
import io.protean.internal.support.context.Tenants;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs code for one tenant where there is neither a request nor a message to take it from, as in a scheduled job or a test.
 * Commands, queries, repositories, {@link History} and Hibernate sessions that begin inside are that tenant's. The scope belongs to
 * the thread, and wins over a {@link TenantResolver}.
 */
public final class Tenant {

    private Tenant() {}

    /**
     * Runs work for a tenant.
     *
     * @param tenant of 1 to 100 characters, with no control character
     */
    public static void run(String tenant, Runnable work) {
        try (var scope = enter(tenant)) {
            work.run();
        }
    }

    /** As {@link #run}, for work with a result. */
    public static <R extends @Nullable Object> R call(String tenant, Supplier<R> work) {
        try (var scope = enter(tenant)) {
            return work.get();
        }
    }

    /** The tenant of the message that is being handled, or of the surrounding scope. It asks no {@link TenantResolver}. */
    public static Optional<String> current() {
        return Optional.ofNullable(Tenancy.OPTIONAL.current());
    }

    private static MessageContext.Scope enter(String tenant) {
        return MessageContext.current().withTenant(Tenants.checked(tenant)).enter();
    }
}
