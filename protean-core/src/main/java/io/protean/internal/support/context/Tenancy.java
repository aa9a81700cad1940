package io.protean.internal.support.context;

import io.protean.exception.InvalidOperationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Says which tenant a thread works for.
 *
 * @param resolver the application's, which is asked only outside handlers and scopes
 * @param required whether work with no tenant is refused
 */
public record Tenancy(Supplier<@Nullable String> resolver, boolean required) {

    public static final Tenancy OPTIONAL = new Tenancy(() -> null, false);

    /** It may be {@link Tenants#ALL}. */
    public @Nullable String scope() {
        return tenantIn(MessageContext.current());
    }

    public @Nullable String current() {
        return of(MessageContext.current());
    }

    public @Nullable String of(MessageContext context) {
        String tenant = tenantIn(context);
        return Tenants.ALL.equals(tenant) ? null : tenant;
    }

    /** Makes a tenant the thread's own, so that code which asks no resolver sees it too. A null changes nothing. */
    public static MessageContext.Scope settle(@Nullable String tenant) {
        return tenant == null
                ? MessageContext.Scope.NONE
                : MessageContext.current().withTenant(tenant).enter();
    }

    /** Refuses, if tenants are required, to work on something with none. */
    public void require(String what) {
        if (required) {
            require(scope(), what);
        }
    }

    public void require(@Nullable String tenant, String what) {
        if (required && tenant == null) {
            throw missing(what, "protean.tenancy.required is true");
        }
    }

    public static InvalidOperationException missing(String what, String reason) {
        return new InvalidOperationException("There is no tenant for " + what + ", and " + reason
                + ". Name one with CommandOptions.withTenant, Tenant.run or a TenantResolver bean.");
    }

    private @Nullable String tenantIn(MessageContext context) {
        if (context.tenantIsSettled()) {
            return context.baggage().tenant();
        }
        String resolved = resolver.get();
        return resolved == null ? null : Tenants.checked(resolved);
    }
}
