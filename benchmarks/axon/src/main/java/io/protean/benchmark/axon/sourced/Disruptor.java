package io.protean.benchmark.axon.sourced;

import com.lmax.disruptor.SleepingWaitStrategy;
import io.protean.benchmark.workload.Callers;
import org.axonframework.common.caching.Cache;
import org.axonframework.common.transaction.TransactionManager;
import org.axonframework.disruptor.commandhandling.DisruptorCommandBus;
import org.axonframework.messaging.correlation.MessageOriginProvider;
import org.axonframework.messaging.interceptors.CorrelationDataInterceptor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;

/** The command bus that Axon's guide names as its fastest. */
@Configuration(proxyBeanMethods = false)
@Profile("disruptor")
class Disruptor {
    @Bean(destroyMethod = "stop")
    DisruptorCommandBus commandBus(TransactionManager transactions, Cache cache) {
        DisruptorCommandBus bus = DisruptorCommandBus.builder()
                .transactionManager(transactions)
                .cache(cache)
                // The default strategy spins while it waits for an earlier stage, which two cores cannot spare.
                .waitStrategy(new SleepingWaitStrategy())
                // Publishers wait for the disk, so there is one for each caller.
                .publisherThreadCount(Callers.THREADS)
                .build();
        // The default bus has it too, so the events have the same metadata.
        bus.registerHandlerInterceptor(new CorrelationDataInterceptor<>(new MessageOriginProvider()));
        return bus;
    }
}
