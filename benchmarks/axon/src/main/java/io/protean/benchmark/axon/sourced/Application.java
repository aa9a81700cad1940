package io.protean.benchmark.axon.sourced;

import io.protean.benchmark.axon.AxonBank;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.axonframework.common.caching.Cache;
import org.axonframework.common.caching.WeakReferenceCache;
import org.axonframework.eventsourcing.EventCountSnapshotTriggerDefinition;
import org.axonframework.eventsourcing.SnapshotTriggerDefinition;
import org.axonframework.eventsourcing.Snapshotter;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.context.annotation.Bean;

/** It needs no Hibernate, and is spared its cost. */
@SpringBootApplication(
        proxyBeanMethods = false,
        exclude = {HibernateJpaAutoConfiguration.class, DataJpaRepositoriesAutoConfiguration.class})
class Application {
    public static void main(String[] arguments) throws Exception {
        AxonBank.run(arguments, Application.class);
    }

    @Bean
    SnapshotTriggerDefinition snapshotTrigger(Snapshotter snapshotter) {
        return new EventCountSnapshotTriggerDefinition(snapshotter, 20);
    }

    /** Holds on to every entry, so that the garbage collector takes none. */
    @SuppressWarnings("ModifiedButNotUsed")
    @Bean
    Cache accountCache() {
        Map<Object, Object> kept = new ConcurrentHashMap<>();
        return new WeakReferenceCache() {
            @Override
            public void put(Object key, Object value) {
                kept.put(key, value);
                super.put(key, value);
            }
        };
    }
}
