package io.protean.internal.process;

import static java.util.Objects.requireNonNull;

import io.protean.internal.context.MessageContext;
import io.protean.internal.message.Envelope;
import io.protean.internal.message.MessageMetadata;
import io.protean.internal.message.MessageReader;
import io.protean.internal.model.ProcessManagerType;
import io.protean.internal.model.StoredType;
import io.protean.internal.reflect.Reflection;
import io.protean.internal.work.UnitOfWork;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Takes one process manager's events and timeouts to their instances, in the current transaction. */
public record ProcessRunner(ProcessManagerType manager, ProcessServices services) {
    public boolean handles(Class<?> event) {
        return manager.steps().containsKey(event);
    }

    public void onEvent(Envelope message) {
        Object event = services.payloads().payloadOf(message);
        ProcessManagerType.Step step = stepOf(event);
        Object correlation = Reflection.read(step.correlation(), event);
        if (correlation == null) {
            return;
        }
        ProcessStore.Key key = keyOf(StoredType.idText(step.correlation().getName(), correlation));
        services.unitsOfWork().run(work -> {
            ProcessStore.Stored instance = services.store().lock(key);
            if (instance.status() == ProcessStore.Status.RUNNING) {
                services.store().save(key, take(key, instance, event, message.metadata(), work));
            } else if (instance.status() == ProcessStore.Status.AWAITED && step.starts()) {
                ProcessStore.Stored started = take(key, instance, event, message.metadata(), work);
                services.store().save(key, takeEarlyEvents(key, started, message.metadata(), work));
            } else if (instance.status() == ProcessStore.Status.AWAITED) {
                // Aggregates' events arrive in no order, so this may have passed the one that starts the instance.
                services.store().keepEarlyEvent(key, message.body());
            }
            return key;
        });
    }

    void onTimeout(Envelope message) {
        OpenInstance.Timeout timeout =
                new MessageReader(services.mapper()).content(message, OpenInstance.Timeout.class);
        ProcessStore.Key key = keyOf(timeout.process());
        MessageMetadata metadata = message.metadata();
        services.unitsOfWork().run(work -> {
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
                call(
                        requireNonNull(manager.timeouts().get(timeout.name())),
                        metadata.contextOfSender(),
                        open,
                        metadata);
                services.store().save(key, open.close());
            }
            return key;
        });
    }

    private ProcessStore.Stored takeEarlyEvents(
            ProcessStore.Key key, ProcessStore.Stored started, MessageMetadata start, UnitOfWork work) {
        ProcessStore.Stored instance = started;
        while (instance.status() == ProcessStore.Status.RUNNING) {
            Optional<byte[]> kept = services.store().takeEarlyEvent(key);
            if (kept.isEmpty()) {
                break;
            }
            Envelope early = services.payloads().open(kept.get(), "");
            Object event = services.payloads().payloadOf(early);
            boolean reallyEarlier = early.metadata().stream().equals(start.stream())
                    && early.metadata().aggregateVersion() <= start.aggregateVersion();
            if (!reallyEarlier && handles(event.getClass())) {
                instance = take(key, instance, event, early.metadata(), work);
            }
        }
        return instance;
    }

    private ProcessStore.Stored take(
            ProcessStore.Key key,
            ProcessStore.Stored instance,
            Object event,
            MessageMetadata metadata,
            UnitOfWork work) {
        ProcessManagerType.Step step = stepOf(event);
        OpenInstance open = new OpenInstance(manager, key, instance, services, work);
        call(step.method(), metadata.handlingContext(metadata.stream()), event, open, metadata);
        if (step.ends()) {
            open.end();
        }
        return open.close();
    }

    private void call(Method method, MessageContext context, Object... available) {
        Object[] arguments = Arrays.stream(method.getParameterTypes())
                .map(parameter -> Arrays.stream(available)
                        .filter(parameter::isInstance)
                        .findFirst()
                        .orElseThrow())
                .toArray();
        try (var scope = context.enter()) {
            services.handlers().invoke(manager.events().type(), method, arguments);
        }
    }

    private ProcessManagerType.Step stepOf(Object event) {
        return requireNonNull(manager.steps().get(event.getClass()));
    }

    private ProcessStore.Key keyOf(String id) {
        return new ProcessStore.Key(manager.events().subscription(), id);
    }
}
