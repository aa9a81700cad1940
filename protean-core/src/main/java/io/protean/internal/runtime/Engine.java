package io.protean.internal.runtime;

import io.protean.DeadLetters;
import io.protean.Subscriptions;
import io.protean.internal.broker.NamedBroker;
import io.protean.internal.deadletter.AlertCourier;
import io.protean.internal.deadletter.DeadLetterOffice;
import io.protean.internal.deadletter.DlqMaintenance;
import io.protean.internal.deadletter.DlqMirror;
import io.protean.internal.loop.Broadcast;
import io.protean.internal.loop.Chores;
import io.protean.internal.loop.Chores.Chore;
import io.protean.internal.loop.Deadline;
import io.protean.internal.loop.Service;
import io.protean.internal.message.Destination;
import io.protean.internal.outbox.ExternalFormat;
import io.protean.internal.outbox.Relay;
import io.protean.internal.outbox.StreamHeads;
import io.protean.internal.outbox.StreamTrimmer;
import io.protean.internal.subscription.EngineServices;
import io.protean.internal.subscription.LeaseKeeper;
import io.protean.internal.subscription.RosterKeeper;
import io.protean.internal.subscription.Subscription;
import io.protean.internal.subscription.TableCleaner;
import io.protean.internal.work.UnitsOfWork;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Wires the background half of a domain: the relays, the subscriptions and their housekeeping. */
public final class Engine {

    private static final String OWN = Destination.DEFAULT_BROKER;

    private final DomainSettings settings;
    private final Adapters adapters;
    private final List<Subscription> declared;
    private final Map<String, NamedBroker> brokers = new TreeMap<>();
    private final Broadcast deadLettersChanged = new Broadcast();
    private final EngineServices services;
    private final RosterKeeper roster;
    private final DeadLetterOffice deadLetters;
    private final Service relay;
    private final Service subscriptions;
    private final Service presence;
    private final Service dlqMaintenance;

    Engine(
            List<Subscription> declared,
            DomainSettings settings,
            Adapters adapters,
            UnitsOfWork unitsOfWork,
            Broadcast outboxFilled) {
        this.settings = settings;
        this.adapters = adapters;
        this.declared = declared;
        Storage storage = adapters.storage();
        // Every replica does this before it can write, so no event is older than the subscriptions that want it.
        storage.roster().register(declared);
        brokersInUse().forEach(name -> brokers.computeIfAbsent(name, adapters.brokers()));

        this.services = new EngineServices(
                UUID.randomUUID().toString(),
                unitsOfWork,
                storage.roster(),
                storage.inbox(),
                storage.outbox(),
                new StreamHeads(),
                brokers.values().stream().collect(Collectors.toMap(NamedBroker::name, NamedBroker::broker)),
                settings.engine(),
                adapters.clock(),
                new Semaphore(1, true),
                deadLettersChanged::raise);
        this.roster = new RosterKeeper(declared, services);
        this.deadLetters = new DeadLetterOffice(storage.deadLetters(), adapters.clock(), deadLettersChanged::raise);
        List<Chore> chores = Stream.concat(relays(outboxFilled), housekeeping()).toList();
        this.relay = new Chores(() -> chores);
        this.subscriptions = new LeaseKeeper(declared, storage.leases(), services, true);
        this.presence = new LeaseKeeper(declared, storage.leases(), services, false);
        this.dlqMaintenance = new Chores(this::dlqChores);
    }

    /** The relays, with the housekeeping that follows them. */
    public Service relay() {
        return relay;
    }

    public Service subscriptions() {
        return subscriptions;
    }

    /** Runs in place of the subscriptions on a replica that only writes, so that its deployment is not forgotten. */
    public Service presence() {
        return presence;
    }

    public Service dlqMaintenance() {
        return dlqMaintenance;
    }

    public DeadLetters deadLetters() {
        return deadLetters;
    }

    public Subscriptions roster() {
        return roster;
    }

    /** A check for each server that the domain uses, by name. It fails or hangs if the server does. */
    public Map<String, Runnable> serverChecks(boolean withBrokers) {
        Map<String, Runnable> checks = new LinkedHashMap<>();
        checks.put("database", services.unitsOfWork().provider()::ping);
        checks.put("log", adapters.storage().log()::ping);
        if (withBrokers) {
            services.brokers()
                    .forEach(
                            (name, broker) -> checks.put(name.equals(OWN) ? "broker" : "broker." + name, broker::ping));
        }
        return checks;
    }

    public boolean hasDeadLoop() {
        return inStoppingOrder().anyMatch(Service::hasDeadLoop);
    }

    void stop() {
        Deadline deadline = Deadline.in(settings.shutdownTimeout());
        inStoppingOrder().forEach(service -> service.stop(deadline));
    }

    private Stream<Service> inStoppingOrder() {
        return Stream.of(dlqMaintenance, subscriptions, presence, relay);
    }

    private Stream<String> brokersInUse() {
        Stream<String> read = declared.stream()
                .filter(subscription -> subscription.settings().usesBroker())
                .flatMap(subscription ->
                        Stream.concat(subscription.streams().stream(), subscription.foreignStreams().stream()))
                .map(Destination::broker);
        return Stream.concat(read, settings.routes().externalBrokers().stream());
    }

    /** One thread for each broker, so that one that is down holds up no other. */
    private Stream<Chore> relays(Broadcast outboxFilled) {
        List<Chore> chores = new ArrayList<>();
        if (!settings.inlineEvents()) {
            chores.add(new Chore("relay", relayTo(OWN, Relay.Format.STAMPED), outboxFilled.newSignal()));
        }
        for (String name : settings.routes().externalBrokers()) {
            chores.add(new Chore(
                    "relay-" + name, relayTo(name, new ExternalFormat(adapters.mapper())), outboxFilled.newSignal()));
        }
        if (declared.stream().anyMatch(subscription -> !subscription.settings().usesBroker())) {
            chores.add(new Chore(
                    "stream-watcher",
                    services.heads()
                            .watcher(services.outbox(), settings.outbox().tickInterval())));
        }
        return chores.stream();
    }

    private Relay relayTo(String broker, Relay.Format format) {
        return new Relay(
                new Relay.Target(broker, services.brokers().get(broker), format),
                services.outbox(),
                services.heads(),
                settings.outbox(),
                adapters.clock());
    }

    private Stream<Chore> housekeeping() {
        List<Chore> chores = new ArrayList<>();
        chores.add(new Chore("table-cleaner", new TableCleaner(services, settings.outbox())));
        chores.add(new Chore("roster", roster));
        brokers.forEach((name, broker) -> {
            chores.add(new Chore(
                    "trimmer-" + name,
                    new StreamTrimmer(broker, services.outbox(), settings.outbox(), adapters.clock())));
            chores.add(new Chore(
                    "dlq-mirror-" + name,
                    new DlqMirror(broker, deadLetters.store(), adapters.mapper()),
                    deadLettersChanged.newSignal()));
        });
        return chores.stream();
    }

    private List<Chore> dlqChores() {
        List<AlertCourier> couriers =
                adapters.alertListeners().get().stream().map(AlertCourier::new).toList();
        DlqMaintenance maintenance = new DlqMaintenance(
                deadLetters,
                settings.dlq(),
                settings.subscriptions(),
                alert -> couriers.forEach(courier -> courier.offer(alert)));
        return Stream.concat(
                        Stream.of(new Chore("dlq-maintenance", maintenance)),
                        couriers.stream().map(courier -> new Chore("dlq-alerts", courier)))
                .toList();
    }
}
