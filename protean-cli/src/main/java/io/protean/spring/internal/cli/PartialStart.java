package io.protean.spring.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.ApplicationPidFileWriter;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;

/** Runs a {@link SpringApplication} only as far as a command needs it. */
record PartialStart(SpringApplication application, List<String> arguments) {
    /** Returns its configuration, with logging set up, and creates no context. */
    ConfigurableEnvironment environment() {
        return until(ApplicationEnvironmentPreparedEvent.class).getEnvironment();
    }

    /** Returns its beans, of which only those that are asked for come to exist. No lifecycle starts, and no runner runs. */
    ConfigurableListableBeanFactory beans() {
        application.setBannerMode(Banner.Mode.OFF);
        application.setRegisterShutdownHook(false);
        application.setApplicationContextFactory(type -> new DormantContext());
        ConfigurableApplicationContext context =
                until(ApplicationPreparedEvent.class).getApplicationContext();
        context.refresh();
        return context.getBeanFactory();
    }

    /** Boot prints a stack trace for a file that it cannot read, so its output is held back until that has gone well. */
    private <E extends ApplicationEvent> E until(Class<E> stage) {
        AtomicReference<@Nullable E> reached = new AtomicReference<>();
        List<ApplicationListener<?>> listeners = List.copyOf(application.getListeners());
        // It would replace the file of a server that runs in the same directory, and delete it at the end.
        application.setListeners(listeners.stream()
                .filter(listener -> !(listener instanceof ApplicationPidFileWriter))
                .toList());
        application.addListeners(event -> {
            if (stage.isInstance(event)) {
                reached.set(stage.cast(event));
                throw new SpringApplication.AbandonedRunException();
            }
        });
        PrintStream console = System.err;
        HeldBack heldBack = new HeldBack(console);
        PrintStream held = new PrintStream(heldBack, true, UTF_8);
        System.setOut(held);
        System.setErr(held);
        try {
            application.run(arguments.toArray(String[]::new));
        } catch (SpringApplication.AbandonedRunException asPlanned) {
            heldBack.release();
        } finally {
            System.setOut(console);
            System.setErr(console);
            application.setListeners(listeners);
        }
        return requireNonNull(reached.get());
    }

    /** A logging system may keep the stream that it started with, so this one goes on to pass everything through. */
    private static final class HeldBack extends OutputStream {
        private final ByteArrayOutputStream held = new ByteArrayOutputStream();
        private final PrintStream console;
        private volatile OutputStream target = held;

        HeldBack(PrintStream console) {
            this.console = console;
        }

        void release() {
            target = console;
            console.writeBytes(held.toByteArray());
        }

        @Override
        public void write(int character) throws IOException {
            target.write(character);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            target.write(bytes, offset, length);
        }
    }

    private static final class DormantContext extends AnnotationConfigApplicationContext {
        /** Spring's own would create every singleton, and the JPA factory even if all are lazy. */
        @Override
        protected void finishBeanFactoryInitialization(ConfigurableListableBeanFactory beans) {
            if (!beans.hasEmbeddedValueResolver()) {
                beans.addEmbeddedValueResolver(getEnvironment()::resolvePlaceholders);
            }
            beans.setTempClassLoader(null);
            beans.freezeConfiguration();
        }

        @Override
        protected void finishRefresh() {}
    }
}
