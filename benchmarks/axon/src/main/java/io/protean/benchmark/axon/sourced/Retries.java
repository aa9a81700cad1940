package io.protean.benchmark.axon.sourced;

import io.protean.benchmark.workload.Callers;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.axonframework.commandhandling.CommandBus;
import org.axonframework.commandhandling.gateway.CommandGateway;
import org.axonframework.commandhandling.gateway.DefaultCommandGateway;
import org.axonframework.commandhandling.gateway.IntervalRetryScheduler;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;

/** Sends a command again after the other replica has changed its aggregate first. */
@Configuration(proxyBeanMethods = false)
@Profile("replicas")
class Retries implements AutoCloseable {
    private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(Callers.THREADS);

    @Bean
    CommandGateway commandGateway(CommandBus bus) {
        return DefaultCommandGateway.builder()
                .commandBus(bus)
                .retryScheduler(IntervalRetryScheduler.builder()
                        .retryExecutor(threads)
                        .retryInterval(1)
                        .maxRetryCount(10)
                        .build())
                .build();
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
