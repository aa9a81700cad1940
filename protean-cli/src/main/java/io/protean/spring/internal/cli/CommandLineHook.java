package io.protean.spring.internal.cli;

import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringApplicationRunListener;
import org.springframework.boot.bootstrap.ConfigurableBootstrapContext;
import org.springframework.core.Ordered;

/** Answers {@code java -jar app.jar protean ...} in place of the application's own start, and then ends the JVM. */
final class CommandLineHook implements SpringApplicationRunListener, Ordered {
    private final SpringApplication application;
    private final List<String> arguments;

    CommandLineHook(SpringApplication application, String[] arguments) {
        this.application = application;
        this.arguments = List.of(arguments);
    }

    @Override
    @SuppressWarnings("SystemExitOutsideMain")
    public void starting(ConfigurableBootstrapContext bootstrap) {
        Arguments.afterCommandName(arguments).ifPresent(own -> System.exit(ProteanCli.run(application, own)));
    }

    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE;
    }
}
