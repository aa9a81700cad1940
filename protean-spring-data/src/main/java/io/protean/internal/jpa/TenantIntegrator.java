package io.protean.internal.jpa;

import io.protean.internal.model.TenantField;
import java.util.Objects;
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
        if (factory.getSessionFactoryOptions().getCurrentTenantIdentifierResolver() instanceof SessionTenants tenants) {
            mappings.getEntityBindings().stream()
                    .map(PersistentClass::getMappedClass)
                    .filter(Objects::nonNull)
                    .flatMap(type -> TenantField.of(type).stream())
                    .findFirst()
                    .ifPresent(field -> {
                        tenants.use(field);
                        factory.getEventListenerRegistry().appendListeners(EventType.PRE_INSERT, tenants);
                        factory.getEventListenerRegistry().prependListeners(EventType.MERGE, tenants);
                    });
        }
    }
}
