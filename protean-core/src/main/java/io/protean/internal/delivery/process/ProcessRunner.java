package io.protean.internal.delivery.process;

import static java.util.Objects.requireNonNull;

import io.protean.MessageInterceptor;
import io.protean.internal.model.ProcessManagerType;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.context.Identities;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.text.StorableText;
import java.lang.reflect.Method;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes one process manager's events and timeouts to their instances, in the current transaction. */
public final class ProcessRunner {
    private static final Logger logger = LoggerFactory.getLogger(ProcessRunner.class);

    private final Every lateStartWarning = new Every(Duration.ofHours(1), Clock.systemUTC());
    private final ProcessManagerType manager;
    private final ProcessServices services;
    private final EarlyEvents earlyEvents;

    public ProcessRunner(ProcessManagerType manager, ProcessServices services, boolean earlyEventsFailWithStart) {
        this.manager = manager;
        this.services = services;
        this.earlyEvents = new EarlyEvents(services, earlyEventsFailWithStart);
    }

    public ProcessManagerType manager() {
        return manager;
    }

    public boolean handles(Class<?> event) {
        return manager.steps().containsKey(event);
    }

    public void onEvent(Envelope stored) {
        List<Arrival> arrivals = services.payloads().eventsIn(stored).stream()
                .flatMap(message -> arrivalOf(message).stream())
                .toList();
        for (int index = 0; index < arrivals.size(); index++) {
            Arrival arrival = arrivals.get(index);
            handle(
                    arrival,
                    arrivals.stream()
                            .skip(index + 1L)
                            .anyMatch(later ->
                                    later.step().starts() && later.key().equals(arrival.key())));
        }
    }

    /** An event with its step and its instance. */
    private record Arrival(Envelope message, Object event, ProcessManagerType.Step step, ProcessStore.Key key) {}

    private Optional<Arrival> arrivalOf(Envelope message) {
        Object event = services.payloads().payloadOf(message);
        ProcessManagerType.Step step = manager.steps().get(event.getClass());
        // An event that was kept may be one that this deployment has no step for.
        Object correlation = step == null ? null : Reflection.read(step.correlation(), event);
        return step == null || correlation == null
                ? Optional.empty()
                : Optional.of(new Arrival(
                        message,
                        event,
                        step,
                        keyOf(message, StoredType.idText(step.correlation().getName(), correlation))));
    }

    /** The parts of a split event share one version, so only their order says that one precedes the start. */
    private void handle(Arrival arrival, boolean startFollows) {
        Envelope message = arrival.message();
        Object event = arrival.event();
        ProcessManagerType.Step step = arrival.step();
        ProcessStore.Key key = arrival.key();
        services.transactions().run(work -> {
            ProcessStore.Stored instance = services.store().lock(key);
            boolean awaited = instance.status() == ProcessStore.Status.AWAITED;
            if (awaited && !step.starts()) {
                if (!startFollows) {
                    earlyEvents.keep(key, message);
                }
            } else if (instance.status() != ProcessStore.Status.ENDED) {
                MessageMetadata metadata = message.metadata();
                OpenInstance open = new OpenInstance(manager, key, instance, services, work);
                Class<?> aggregate = manager.events().methods().stream()
                        .filter(handler -> handler.message().type() == event.getClass())
                        .findFirst()
                        .orElseThrow()
                        .message()
                        .aggregate();
                services.handlers()
                        .watch(
                                manager.events().type(),
                                step.method(),
                                aggregate,
                                metadata,
                                () -> call(MessageInterceptor.Kind.EVENT, step.method(), event, open, metadata));
                work.hooks()
                        .afterCommit(() -> services.flow()
                                .add(
                                        "pm.transition",
                                        metadata.stream(),
                                        metadata,
                                        manager.events().subscription(),
                                        null));
                if (step.ends()) {
                    open.end();
                }
                services.store().save(key, open.close());
                if (awaited) {
                    earlyEvents.handleAfter(message, key, work, early -> onEarlyEvent(early, work));
                }
            } else if (step.starts()) {
                warnOfLateStart(message);
            }
            return key;
        });
    }

    /** Such an event most often means that the id is used again, for a process that then never runs. */
    private synchronized void warnOfLateStart(Envelope message) {
        if (lateStartWarning.isDue()) {
            logger.warn(
                    "{} ignores the starting event {} {}, because its instance has ended. To run a process again, correlate by an id"
                            + " that is new for each run. This is said once an hour.",
                    manager.events().subscription(),
                    message.metadata().type(),
                    StorableText.printable(message.metadata().id()));
        }
    }

    /** It runs in the transaction of the start, whose actor may be another, and auditing asks for the user at a flush. */
    private void onEarlyEvent(Envelope early, UnitOfWork work) {
        Identities identities = services.handlers().extensions().identities();
        if (!identities.impersonates()) {
            onEvent(early);
            return;
        }
        work.flush();
        try (var user = identities.runAs(early.metadata().actor())) {
            onEvent(early);
            work.flush();
        }
    }

    void onTimeout(Envelope message) {
        OpenInstance.Timeout timeout =
                new MessageReader(services.mapper()).content(message, OpenInstance.Timeout.class);
        ProcessStore.Key key = keyOf(message, timeout.process());
        MessageMetadata metadata = message.metadata();
        services.transactions().run(work -> {
            ProcessStore.Stored instance = services.store().lock(key);
            Map<String, String> pending = new HashMap<>(instance.timeouts());
            if (pending.remove(timeout.name(), metadata.id())) {
                OpenInstance open = new OpenInstance(
                        manager,
                        key,
                        new ProcessStore.Stored(instance.status(), instance.state(), pending),
                        services,
                        work);
                // A timeout is not logged, so what it causes follows from the event that set it.
                Method method = requireNonNull(manager.timeouts().get(timeout.name()));
                services.handlers()
                        .watch(
                                manager.events().type(),
                                method,
                                void.class,
                                metadata,
                                () -> call(MessageInterceptor.Kind.TIMEOUT, method, timeout.name(), open, metadata));
                services.store().save(key, open.close());
            }
            return key;
        });
    }

    private void call(
            MessageInterceptor.Kind kind, Method method, Object message, OpenInstance open, MessageMetadata metadata) {
        boolean isEvent = kind == MessageInterceptor.Kind.EVENT;
        MessageContext context = isEvent ? metadata.handlingContext(metadata.stream()) : metadata.contextOfSender();
        Object[] available = isEvent ? new Object[] {message, open, metadata} : new Object[] {open, metadata};
        Object[] arguments = Arrays.stream(method.getParameterTypes())
                .map(parameter -> Arrays.stream(available)
                        .filter(parameter::isInstance)
                        .findFirst()
                        .orElseThrow())
                .toArray();
        try (var scope = context.enter()) {
            services.handlers()
                    .intercept(kind, message, metadata, manager.events().type(), method, arguments);
        }
    }

    private ProcessStore.Key keyOf(Envelope message, String id) {
        String tenant = message.metadata().tenant();
        services.handlers()
                .extensions()
                .tenancy()
                .require(tenant, message.metadata().type());
        return new ProcessStore.Key(manager.events().subscription(), tenant, id);
    }
}
