package io.protean.internal.runtime;

import io.protean.internal.broker.Broker;
import io.protean.internal.dispatch.Handlers;
import io.protean.internal.loop.Chores;
import io.protean.internal.loop.Chores.Chore;
import io.protean.internal.loop.Deadline;
import io.protean.internal.loop.Service;
import io.protean.internal.loop.Signal;
import io.protean.internal.message.Destination;
import io.protean.internal.message.MessageReader;
import io.protean.internal.model.DomainModel;
import io.protean.internal.outbox.Outbox;
import io.protean.internal.outbox.OutboxSettings;
import io.protean.internal.outbox.Relay;
import io.protean.internal.outbox.StreamTrimmer;
import io.protean.internal.subscription.EngineServices;
import io.protean.internal.subscription.EventReceiver;
import io.protean.internal.subscription.LeaseKeeper;
import io.protean.internal.subscription.Subscription;
import io.protean.internal.subscription.SubscriptionSettings;
import io.protean.internal.subscription.TableCleaner;
import io.protean.internal.work.UnitsOfWork;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Wires the background half of a domain: the relay, the subscriptions and their housekeeping. */
public final class Engine {

    private final Duration shutdownTimeout;
    private final Service relay;
    private final Service subscriptions;
    private final Map<String, Runnable> servers = new LinkedHashMap<>();

    Engine(
            DomainModel model,
            DomainSettings settings,
            Adapters adapters,
            Handlers handlers,
            UnitsOfWork unitsOfWork,
            Signal outboxFilled) {
        Storage storage = adapters.storage();
        MessageReader reader = new MessageReader(adapters.mapper());
        List<Subscription> declared = settings.inlineEvents()
                ? List.of()
                : model.eventHandlers().stream()
                        .map(handler -> new Subscription(
                                handler.subscription(),
                                handler.categories(),
                                handler.projector(),
                                new EventReceiver(handler, handlers, reader),
                                SubscriptionSettings.DEFAULTS))
                        .toList();
        // Every replica does this before it can write, so no event is older than the subscriptions that want it.
        storage.leases().register(declared);

        Broker broker = declared.isEmpty() ? null : adapters.broker().get();
        EngineServices services = new EngineServices(
                UUID.randomUUID().toString(),
                unitsOfWork,
                storage.inbox(),
                storage.outbox(),
                broker == null ? Map.of() : Map.of(Destination.DEFAULT_BROKER, broker),
                settings.engine(),
                adapters.clock(),
                new Semaphore(1, true));
        this.shutdownTimeout = settings.shutdownTimeout();
        this.subscriptions = new LeaseKeeper(declared, storage.leases(), services);
        this.relay = new Chores(
                settings.inlineEvents() ? List.of() : chores(services, settings.outbox(), broker, outboxFilled));

        servers.put("database", unitsOfWork.provider()::ping);
        servers.put("log", storage.log()::ping);
        if (broker != null) {
            servers.put("broker", broker::ping);
        }
    }

    /** The relay, with the housekeeping that follows it. */
    public Service relay() {
        return relay;
    }

    public Service subscriptions() {
        return subscriptions;
    }

    /** A check for each server that the domain uses, by name. It fails or hangs if the server does. */
    public Map<String, Runnable> serverChecks() {
        return Collections.unmodifiableMap(servers);
    }

    public boolean hasDeadLoop() {
        return relay.hasDeadLoop() || subscriptions.hasDeadLoop();
    }

    void stop() {
        Deadline deadline = Deadline.in(shutdownTimeout);
        subscriptions.stop(deadline);
        relay.stop(deadline);
    }

    private static List<Chore> chores(
            EngineServices services, OutboxSettings settings, @Nullable Broker broker, Signal outboxFilled) {
        Outbox outbox = services.outbox();
        Clock clock = services.clock();
        List<Chore> chores = new ArrayList<>();
        chores.add(new Chore(
                "relay",
                new Relay(Destination.DEFAULT_BROKER, broker, outbox, Relay.Format.STAMPED, settings, clock),
                outboxFilled));
        chores.add(new Chore("table-cleaner", new TableCleaner(outbox, services.inbox(), settings, clock)));
        if (broker != null) {
            chores.add(new Chore("stream-trimmer", new StreamTrimmer(broker, outbox, settings, clock)));
        }
        return chores;
    }
}
