package io.protean.spring.internal.cli;

import io.protean.Domain;
import io.protean.exception.ConfigurationException;
import io.protean.exception.InvalidDataException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.web.context.reactive.ReactiveWebApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextClosedEvent;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "server",
        description = "Run the engine. Of the application's routes, only the probes and Actuator answer.")
final class ServerCommand implements Callable<Integer> {
    private final Host host;
    private final Terminal terminal;

    @Option(
            names = "--workers",
            paramLabel = "N",
            description = "How many aggregates each subscription handles at once: protean.server.concurrency.")
    @Nullable
    Integer workers;

    ServerCommand(Host host, Terminal terminal) {
        this.host = host;
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws InterruptedException {
        if (terminal.format().isPresent()) {
            throw new InvalidDataException(
                    "The server prints no result, so it takes no --format. For its log, use --log-format.");
        }
        Map<String, String> overrides = new HashMap<>(Map.of("protean.server.enabled", "true"));
        if (workers != null && workers < 1) {
            throw new InvalidDataException("--workers is " + workers + ". Give at least 1.");
        }
        if (workers != null) {
            overrides.put("protean.server.concurrency", workers.toString());
        }
        terminal.handBack();
        ConfigurableApplicationContext context =
                host.start(application -> application.addInitializers(ServerCommand::hideRoutes), overrides);
        if (context.getBeanNamesForType(Domain.class).length == 0) {
            throw new ConfigurationException(
                    "The first context that main starts has no domain, so there is no engine to run. Start the application as usual.");
        }
        CountDownLatch closed = new CountDownLatch(1);
        context.addApplicationListener(event -> {
            if (event instanceof ContextClosedEvent closing && closing.getApplicationContext() == context) {
                closed.countDown();
            }
        });
        // Returning would exit. Boot's shutdown hook then waits for the context to finish closing.
        if (context.isActive()) {
            closed.await();
        }
        return 0;
    }

    private static void hideRoutes(ConfigurableApplicationContext context) {
        if (context instanceof ReactiveWebApplicationContext) {
            throw new ConfigurationException(
                    "protean server cannot hide the routes of a reactive application. Run it as it is, with no traffic sent to it.");
        }
        if (context.getEnvironment().getPropertySources().contains("servletContextInitParams")) {
            ProbesOnlyFilter.register(context);
        }
    }
}
