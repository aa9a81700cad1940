package io.protean.internal.memory;

import io.protean.internal.memory.MemoryTables.RowKey;
import io.protean.internal.model.TenantField;
import io.protean.internal.support.context.Tenancy;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.reflect.Reflection;
import java.util.Objects;
import java.util.function.Predicate;

/** Does for one table in memory what Hibernate does for {@code @TenantId}: each tenant has rows of its own. */
record TenantRows(Class<?> table, Tenancy tenancy) {

    private record TenantsId(String tenant, Object id) {}

    RowKey keyOf(Object id) {
        String tenant = TenantField.of(table).isEmpty() ? null : tenancy.current();
        return new RowKey(table, tenant == null ? id : new TenantsId(tenant, id));
    }

    Predicate<RowKey> visible() {
        String scope = TenantField.of(table).isEmpty() ? Tenants.ALL : tenancy.scope();
        return key -> Tenants.ALL.equals(scope)
                || Objects.equals(scope, key.id() instanceof TenantsId own ? own.tenant() : null);
    }

    void assignTo(Object object) {
        TenantField field = TenantField.of(table).orElse(null);
        String tenant = field == null ? null : tenancy.current();
        if (field != null && tenant != null) {
            Reflection.write(field.field(), object, field.valueOf(tenant));
        }
    }
}
