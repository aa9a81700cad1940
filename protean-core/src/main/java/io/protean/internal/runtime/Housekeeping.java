package io.protean.internal.runtime;

import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.broker.Mirror;
import io.protean.internal.delivery.broker.NamedBroker;
import io.protean.internal.delivery.coordination.BrokerProbe;
import io.protean.internal.delivery.coordination.DefaultSubscriptions;
import io.protean.internal.delivery.deadletter.AlertDispatcher;
import io.protean.internal.delivery.deadletter.DefaultDeadLetters;
import io.protean.internal.delivery.deadletter.DlqMaintenance;
import io.protean.internal.delivery.deadletter.DlqMirror;
import io.protean.internal.delivery.deadletter.QueueNames;
import io.protean.internal.delivery.inbox.TableCleaner;
import io.protean.internal.delivery.outbox.StreamTrimmer;
import io.protean.internal.delivery.process.ProcessCleaner;
import io.protean.internal.delivery.retention.LogCleaner;
import io.protean.internal.delivery.retention.LogRetention;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.erasure.BrokerCopies;
import io.protean.internal.erasure.Eraser;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.support.concurrent.BackgroundTasks.Task;
import io.protean.internal.support.logging.Channel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Lists the engine's recurring background tasks. Each call makes them anew, since a stopped engine may be started again. */
record Housekeeping(
        DomainSettings settings,
        Adapters adapters,
        EngineServices services,
        DefaultDeadLetters deadLetters,
        DomainModel model) {

    List<Task> besideRelays(
            List<Subscription> declared,
            Map<String, NamedBroker> brokers,
            Map<String, BrokerProbe> probes,
            DefaultSubscriptions registry,
            Eraser eraser) {
        List<Task> tasks = new ArrayList<>();
        if (declared.stream()
                .anyMatch(subscription -> !subscription.settings().usesBroker()
                        && !subscription.streams().isEmpty())) {
            tasks.add(new Task(
                    "stream-watcher",
                    services.heads()
                            .watcher(services.outbox(), settings.outbox().tickInterval())));
        }
        tasks.add(new Task("table-cleaner", tableCleaner()));
        if (!settings.logRetention().equals(LogRetention.FOR_EVER)) {
            tasks.add(new Task("log-cleaner", logCleaner()));
        }
        if (eraser.hasWork()) {
            tasks.add(new Task("eraser", eraser, eraser.signal()));
        }
        tasks.add(new Task("subscription-registry", registry));
        probes.forEach((name, probe) -> tasks.add(new Task("probe-" + name, probe)));
        brokers.forEach((name, broker) -> {
            tasks.add(new Task(
                    "trimmer-" + name,
                    new StreamTrimmer(broker, services.outbox(), settings.outbox(), adapters.clock())));
            mirrorOn(broker).ifPresent(mirror -> tasks.add(new Task("dlq-mirror-" + name, mirror)));
        });
        return tasks;
    }

    Eraser eraser(List<Subscription> declared, Map<String, NamedBroker> brokers, WritePath path) {
        EngineStorage storage = adapters.storage();
        return new Eraser(
                services.replica(),
                new Eraser.Parts(
                        model,
                        adapters.mapper(),
                        path.payloads(),
                        declared,
                        path.transactions(),
                        adapters.erasureHooks(),
                        adapters.extensions().tenancy(),
                        settings.maxMessageSize()),
                storage.erasures(),
                storage.copies(),
                new BrokerCopies(
                        settings.inlineEvents() ? null : services.brokers().get(Destination.DEFAULT_BROKER),
                        services.outbox(),
                        model.name(),
                        brokers.values().stream()
                                .flatMap(broker -> mirrorOn(broker).stream())
                                .toList(),
                        new MessageReader(adapters.mapper())));
    }

    private Optional<DlqMirror> mirrorOn(NamedBroker broker) {
        return broker.broker() instanceof Mirror.Host mirrors
                ? Optional.of(new DlqMirror(
                        broker.name(), mirrors, deadLetters.store(), queues(), services.sizeLimit(), adapters.mapper()))
                : Optional.empty();
    }

    private QueueNames queues() {
        return new QueueNames(model.name());
    }

    private LogCleaner logCleaner() {
        return new LogCleaner(
                adapters.storage().logSweeps(),
                settings.logRetention(),
                model,
                services.replica(),
                adapters.applicationClock()::now,
                settings.outbox().cleanupInterval());
    }

    private TableCleaner tableCleaner() {
        EngineStorage storage = adapters.storage();
        return new TableCleaner(
                List.of(
                        max -> storage.outbox()
                                .prune(
                                        adapters.clock()
                                                .instant()
                                                .minus(settings.outbox().retention()),
                                        max),
                        max -> storage.inbox().prune(settings.engine().inboxRetention(), max),
                        storage.idempotencyKeys()::prune,
                        storage.log()::reviewFormat,
                        new ProcessCleaner(storage.processes(), settings.processRetention())),
                settings.outbox().cleanupInterval());
    }

    List<Task> ofDeadLetters() {
        List<AlertDispatcher> dispatchers = adapters.alertListeners().get().stream()
                .map(AlertDispatcher::new)
                .toList();
        DlqMaintenance maintenance = new DlqMaintenance(
                deadLetters,
                queues(),
                settings.dlq(),
                settings.subscriptions(),
                alert -> dispatchers.forEach(dispatcher -> dispatcher.offer(alert)),
                adapters.monitor());
        Channel.ENGINE.info("engine.dlq_maintenance_started").log();
        return Stream.concat(
                        Stream.of(new Task("dlq-maintenance", maintenance)),
                        dispatchers.stream().map(dispatcher -> new Task("dlq-alerts", dispatcher)))
                .toList();
    }
}
