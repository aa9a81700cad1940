package io.protean.internal.jpa;

import io.protean.internal.model.TenantField;
import java.util.List;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.spi.BootstrapContext;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventType;
import org.hibernate.integrator.spi.Integrator;
import org.hibernate.mapping.PersistentClass;

/** Tells {@link SessionTenants} the type of the tenants before the first session opens, which may be before any bean sees the factory. */
public final class TenantIntegrator implements Integrator {

    @Override
    public void integrate(Metadata mappings, BootstrapContext bootstrap, SessionFactoryImplementor factory) {
        if (!(factory.getSessionFactoryOptions().getCurrentTenantIdentifierResolver()
                instanceof SessionTenants tenants)) {
            return;
        }
        List<PersistentClass> owned = mappings.getEntityBindings().stream()
                .filter(entity -> entity.getMappedClass() != null
                        && TenantField.of(entity.getMappedClass()).isPresent())
                .toList();
        RepeatedIds ids = new RepeatedIds(mappings, factory.getJdbcServices().getBootstrapJdbcConnectionAccess());
        for (PersistentClass entity : owned) {
            TenantField field = TenantField.of(entity.getMappedClass()).orElseThrow();
            tenants.use(field);
            ids.guard(entity, field);
        }
        if (!owned.isEmpty()) {
            factory.getEventListenerRegistry().appendListeners(EventType.PRE_INSERT, tenants);
            factory.getEventListenerRegistry().prependListeners(EventType.MERGE, tenants);
        }
    }
}
