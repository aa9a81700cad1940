package io.protean.benchmark.axon;

import io.protean.benchmark.workload.Phase;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.axonframework.common.transaction.TransactionManager;
import org.axonframework.config.Configuration;
import org.axonframework.config.EventProcessingConfiguration;
import org.axonframework.eventhandling.AbstractEventProcessor;
import org.axonframework.eventhandling.EventProcessor;
import org.axonframework.eventhandling.pooled.PooledStreamingEventProcessor;
import org.axonframework.eventsourcing.eventstore.EmbeddedEventStore;
import org.axonframework.eventsourcing.eventstore.EventStorageEngine;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * The projector's processor. As a phase, it lets a pooled one go on from the configured one's token, which spares a
 * warm-up: the commands' code is the same for both.
 */
@Component("switchToPooled")
final class Processor implements Phase, AutoCloseable {
    static final String NAME = "balances";

    private final Configuration axon;
    private final EmbeddedEventStore source;
    private final ScheduledExecutorService coordinator = Executors.newScheduledThreadPool(1);
    private final ScheduledExecutorService worker = Executors.newScheduledThreadPool(1);
    private @Nullable EventProcessor pooled;

    Processor(Configuration axon, EventStorageEngine engine) {
        this.axon = axon;
        this.source = JdbcStores.forPooledProcessor(engine);
    }

    EventProcessor current() {
        return pooled != null
                ? pooled
                : axon.eventProcessingConfiguration()
                        .eventProcessors()
                        .values()
                        .iterator()
                        .next();
    }

    @Override
    public Map<String, Double> run() {
        EventProcessingConfiguration processing = axon.eventProcessingConfiguration();
        AbstractEventProcessor configured = (AbstractEventProcessor) current();
        configured.shutDown();
        pooled = PooledStreamingEventProcessor.builder()
                .name(NAME)
                .eventHandlerInvoker(configured.eventHandlerInvoker())
                .messageSource(source)
                .tokenStore(processing.tokenStore(NAME))
                .transactionManager(axon.getComponent(TransactionManager.class))
                .coordinatorExecutor(coordinator)
                .workerExecutor(worker)
                .batchSize(100)
                .build();
        configured.getHandlerInterceptors().forEach(pooled::registerHandlerInterceptor);
        pooled.start();
        return Map.of();
    }

    @Override
    public void close() {
        if (pooled != null) {
            pooled.shutDown();
        }
        source.shutDown();
        coordinator.shutdownNow();
        worker.shutdownNow();
    }
}
