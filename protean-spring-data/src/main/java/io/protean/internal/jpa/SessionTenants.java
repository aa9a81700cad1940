package io.protean.internal.jpa;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.exception.InvalidOperationException;
import io.protean.internal.model.TenantField;
import io.protean.internal.model.WiringException;
import io.protean.internal.support.context.Tenancy;
import io.protean.internal.support.context.Tenants;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.hibernate.Hibernate;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.event.spi.MergeContext;
import org.hibernate.event.spi.MergeEvent;
import org.hibernate.event.spi.MergeEventListener;
import org.hibernate.event.spi.PreInsertEvent;
import org.hibernate.event.spi.PreInsertEventListener;
import org.jspecify.annotations.Nullable;

/**
 * Gives each Hibernate session the tenant of the thread that opens it. Hibernate opens no session without one, so a thread with
 * none gets a value that no row has, and may insert nothing.
 */
public final class SessionTenants
        implements CurrentTenantIdentifierResolver<Object>, PreInsertEventListener, MergeEventListener {

    private static final Map<Class<?>, StandIns> STAND_INS = Map.of(
            String.class, new StandIns("\u001fnone", "\u001fall"),
            UUID.class, new StandIns(new UUID(-1, -1), new UUID(-1, -2)),
            Long.class, new StandIns(Long.MIN_VALUE, Long.MIN_VALUE + 1),
            Integer.class, new StandIns(Integer.MIN_VALUE, Integer.MIN_VALUE + 1));

    private final Tenancy tenancy;
    private volatile @Nullable TenantField field;

    private record StandIns(Object none, Object all) {}

    public SessionTenants(Tenancy tenancy) {
        this.tenancy = tenancy;
    }

    /** Hibernate has all entities' tenants be of one type, so any of the fields stands for all. */
    void use(TenantField any) {
        if (!any.hasKnownType()) {
            throw new WiringException(
                    "The @TenantId of " + any.field().getDeclaringClass().getName() + " is a "
                            + any.type().getName(),
                    "Make it a String, a UUID, a Long or an Integer, or define a CurrentTenantIdentifierResolver of your own");
        }
        field = any;
    }

    /** Refuses a session that was opened for another tenant than the thread works for now, since it would show that one's rows. */
    static void check(SessionImplementor session) {
        if (session.getFactory().getCurrentTenantIdentifierResolver() instanceof SessionTenants tenants) {
            tenants.checkOwn(session);
        }
    }

    /** A tenant that is no value of the field is refused later, where that counts against its message and not as an outage. */
    @Override
    @SuppressWarnings("NullAway") // With no @TenantId, Hibernate takes null for "no tenant".
    public Object resolveCurrentTenantIdentifier() {
        TenantField known = field;
        if (known == null) {
            return null;
        }
        String tenant = tenancy.scope();
        return Tenants.ALL.equals(tenant)
                ? standIns().all()
                : requireNonNullElse(
                        tenant == null ? null : known.tryValueOf(tenant),
                        standIns().none());
    }

    @Override
    public boolean validateExistingCurrentSessions() {
        return false;
    }

    @Override
    public boolean isRoot(Object tenant) {
        return field != null && standIns().all().equals(tenant);
    }

    @Override
    public boolean onPreInsert(PreInsertEvent event) {
        TenantField own = TenantField.of(event.getPersister().getMappedClass()).orElse(null);
        if (own != null) {
            // Hibernate fills the field in after this.
            Object opened = event.getSession().getTenantIdentifierValue();
            if (standIns().none().equals(opened) || (isRoot(opened) && own.tenantOf(event.getEntity()) == null)) {
                Optional.ofNullable(tenancy.current()).ifPresent(own::valueOf);
                throw Tenancy.missing(
                        "a new " + event.getPersister().getMappedClass().getSimpleName(), "it has a @TenantId");
            }
        }
        return false;
    }

    @Override
    public void onMerge(MergeEvent event) {
        Object given = event.getOriginal();
        if (Hibernate.isInitialized(given)) {
            Object entity = Hibernate.unproxy(given);
            TenantField.of(entity.getClass()).ifPresent(own -> own.refuseAnotherTenants(entity, tenancy.current()));
        }
    }

    @Override
    public void onMerge(MergeEvent event, MergeContext copied) {
        onMerge(event);
    }

    private void checkOwn(SessionImplementor session) {
        TenantField known = field;
        if (known == null || resolveCurrentTenantIdentifier().equals(session.getTenantIdentifierValue())) {
            return;
        }
        Object opened = session.getTenantIdentifierValue();
        throw new InvalidOperationException(
                "This work is for " + describe(tenancy.current()) + ", but its Hibernate session was opened for "
                        + describe(standIns().none().equals(opened) || isRoot(opened) ? null : opened)
                        + ". Set the tenant before the transaction begins, with a TenantResolver, Tenant.run or @Subscriber(trustTenant = true);"
                        + " or send the command asynchronously. Under open-in-view, a request has one session.");
    }

    private static String describe(@Nullable Object tenant) {
        return tenant == null ? "no tenant" : "the tenant " + tenant;
    }

    private StandIns standIns() {
        return requireNonNull(STAND_INS.get(requireNonNull(field).type()));
    }
}
