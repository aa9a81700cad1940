package io.protean.benchmark.axon.sourced;

import io.protean.benchmark.axon.AxonBank;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.axonframework.common.caching.Cache;
import org.axonframework.common.caching.NoCache;
import org.axonframework.common.transaction.TransactionManager;
import org.axonframework.eventsourcing.AggregateSnapshotter;
import org.axonframework.eventsourcing.EventCountSnapshotTriggerDefinition;
import org.axonframework.eventsourcing.GenericAggregateFactory;
import org.axonframework.eventsourcing.SnapshotTriggerDefinition;
import org.axonframework.eventsourcing.Snapshotter;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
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

    @Bean(destroyMethod = "shutdownNow")
    ExecutorService snapshotThread() {
        return Executors.newSingleThreadExecutor();
    }

    /** The default one would make each snapshot on the thread of a command. */
    @Bean
    Snapshotter snapshotter(
            EventStore events, TransactionManager transactions, @Qualifier("snapshotThread") ExecutorService thread) {
        return AggregateSnapshotter.builder()
                .aggregateFactories(new GenericAggregateFactory<>(Account.class))
                .eventStore(events)
                .transactionManager(transactions)
                .executor(thread)
                .build();
    }

    @Bean
    SnapshotTriggerDefinition snapshotTrigger(
            Snapshotter snapshotter, @Value("${trial.snapshot-threshold}") int events) {
        return new EventCountSnapshotTriggerDefinition(snapshotter, events);
    }

    @Bean
    Cache accountCache(@Value("${trial.cache-size}") int size) {
        return size == 0 ? NoCache.INSTANCE : new LruCache(size);
    }
}
