package io.protean.internal.runtime;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.DeadLetters;
import io.protean.Subscriptions;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.broker.Excerpt;
import io.protean.internal.delivery.broker.NamedBroker;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.control.Controls;
import io.protean.internal.delivery.coordination.BrokerProbe;
import io.protean.internal.delivery.coordination.DefaultSubscriptions;
import io.protean.internal.delivery.coordination.LeaseCoordinator;
import io.protean.internal.delivery.deadletter.DefaultDeadLetters;
import io.protean.internal.delivery.outbox.StreamHeads;
import io.protean.internal.delivery.status.DeliveryWatch;
import io.protean.internal.delivery.status.ForeignLags;
import io.protean.internal.delivery.status.HaltLog;
import io.protean.internal.delivery.status.StatusWatch;
import io.protean.internal.delivery.status.SubscriptionStatus;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.delivery.topic.NamedTransport;
import io.protean.internal.delivery.watch.ProjectorCommits;
import io.protean.internal.delivery.watch.Watches;
import io.protean.internal.erasure.Eraser;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.options.Option;
import io.protean.internal.observation.Flow;
import io.protean.internal.observation.Telemetry;
import io.protean.internal.support.concurrent.BackgroundTasks;
import io.protean.internal.support.concurrent.BackgroundTasks.Task;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.LoopHealth;
import io.protean.internal.support.concurrent.Service;
import io.protean.internal.support.concurrent.ServiceGroup;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.logging.Channel;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Wires the background half of a domain: the relays, the subscriptions and their housekeeping. */
public final class Engine {

    private static final String OWN = Destination.DEFAULT_BROKER;

    private final DomainSettings settings;
    private final Adapters adapters;
    private final List<Subscription> declared;
    private final Map<String, NamedBroker> brokers = new TreeMap<>();

    private final Map<String, NamedTransport> transports = new TreeMap<>();
    private final Map<String, BrokerProbe> probes = new TreeMap<>();
    private final EngineServices services;
    private final DefaultSubscriptions registry;
    private final DefaultDeadLetters deadLetters;
    private final Service relay;
    private final LeaseCoordinator subscriptions;

    private final Service dlqMaintenance;
    private final StatusWatch status;
    private final DeliveryWatch delivery;
    private final Eraser eraser;
    private final Watches watches;
    private final Service liveUpdates;
    private final Service monitoring;
    private final AtomicBoolean stopped = new AtomicBoolean();

    Engine(
            String replica,
            List<Subscription> declared,
            DomainSettings settings,
            Adapters adapters,
            WritePath path,
            Telemetry telemetry) {
        this.settings = settings;
        this.adapters = adapters;
        this.declared = declared;
        EngineStorage storage = adapters.storage();
        // Every replica does this before it can write, so no event is older than the subscriptions that want it.
        storage.registry().register(declared, settings.engine().serving());
        Map<String, Integer> consumers = consumersByBroker();
        consumers.forEach((name, count) -> adapters.transports()
                .apply(name)
                .ifPresentOrElse(
                        transport -> transports.put(name, transport),
                        () -> brokers.computeIfAbsent(name, adapters.brokers())
                                .broker()
                                .expectConsumers(count)));

        this.services = new EngineServices(
                replica,
                path.transactions(),
                storage.registry(),
                storage.inbox(),
                storage.diagnostics(),
                storage.handlerConnections(),
                storage.halts(),
                storage.replays(),
                storage.outbox(),
                new StreamHeads(),
                brokers.values().stream().collect(Collectors.toMap(NamedBroker::name, NamedBroker::broker)),
                transports.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, each -> each.getValue().transport())),
                storage.cursors(),
                settings.engine(),
                new SizeLimit(settings.maxMessageSize()),
                adapters.clock(),
                adapters.applicationClock(),
                new Semaphore(1, true),
                adapters.extensions().identities(),
                telemetry);
        addProbes(consumers);
        this.subscriptions = new LeaseCoordinator(declared, storage.leases(), probes, services);
        Controls controls =
                new Controls(storage.halts(), storage.held(), adapters.clock(), adapters.applicationClock());
        this.registry = new DefaultSubscriptions(declared, services, controls, subscriptions::checkLeases);
        this.deadLetters = new DefaultDeadLetters(storage.deadLetters(), adapters.clock(), adapters.applicationClock());
        Housekeeping housekeeping = new Housekeeping(
                settings, adapters, services, deadLetters, path.messages().model());
        this.eraser = housekeeping.eraser(declared, brokers, path);
        this.relay = new ServiceGroup(Stream.concat(
                        new Relays(settings, adapters, services, path, brokers, transports).all(),
                        Stream.of(new BackgroundTasks(
                                () -> housekeeping.besideRelays(declared, brokers, probes, registry, eraser))))
                .toList());
        this.dlqMaintenance = new BackgroundTasks(housekeeping::ofDeadLetters);
        ForeignLags foreignLags = new ForeignLags(declared, new BrokerBacklogs(services)::of, adapters.clock());
        this.status = new StatusWatch(
                storage.backlogs(), storage.halts(), foreignLags, settings.stallThreshold(), adapters.clock());
        this.delivery = new DeliveryWatch(this::loops, status, this::causeOfStall, settings.stallThreshold());
        Signal sampled = new Signal();
        status.onSample(sample -> sampled.raise());
        status.onSample(new HaltLog());
        ProjectorCommits commits = path.projectorCommits();
        this.watches = new Watches(
                storage.notices(),
                path.messages().model(),
                settings.inlineEvents(),
                adapters.extensions().tenancy());
        this.liveUpdates = new BackgroundTasks(() -> commits.hasProjectors()
                ? List.of(
                        new Task("projector-commits", commits, commits.signal()),
                        new Task("projection-watches", watches, watches.signal()))
                : List.of());
        Service sampling = new BackgroundTasks(() -> Stream.concat(
                        Stream.of(
                                new Task("status", status),
                                new Task("delivery-watch", delivery, sampled),
                                new Task(
                                        "flow",
                                        telemetry.flow(),
                                        telemetry.flow().signal())),
                        foreignLags.tasks())
                .toList());
        boolean hasEventSourcing =
                path.messages().model().storedTypes().values().stream().anyMatch(StoredType::isEventSourced);
        this.monitoring = new ServiceGroup(List.of(
                sampling,
                liveUpdates,
                new BackgroundTasks(
                        () -> hasEventSourcing ? List.of(new Task("erasure-epoch", path.erasureEpoch())) : List.of())));
    }

    /** The relays, with the housekeeping that follows them. */
    public Service relay() {
        return relay;
    }

    /** On a replica that only writes, this runs no handler, and keeps its deployment from being forgotten. */
    public LeaseCoordinator subscriptions() {
        return subscriptions;
    }

    public Service dlqMaintenance() {
        return dlqMaintenance;
    }

    /** Samples the backlogs, records the live flow and tells projectors' listeners. It runs on a replica that only writes too. */
    public Service monitoring() {
        return monitoring;
    }

    /** The part of the monitoring that serves {@code Projections.watch}. */
    public Service liveUpdates() {
        return liveUpdates;
    }

    public Eraser eraser() {
        return eraser;
    }

    Watches watches() {
        return watches;
    }

    public StatusWatch status() {
        return status;
    }

    /** What has kept this replica from delivering for the stall threshold. */
    public List<String> deliveryProblems() {
        return delivery.problems();
    }

    public Flow flow() {
        return services.telemetry().flow();
    }

    public String replica() {
        return services.replica();
    }

    /** The names of the brokers with streams that are in use. */
    public Set<String> brokers() {
        return services.brokers().keySet();
    }

    /** How each broker with topics has last answered. No probe depends on those, or their outage would keep commands away. */
    public Map<String, String> transportStates() {
        return transports.keySet().stream()
                .collect(Collectors.toMap(
                        name -> name, name -> requireNonNull(probes.get(name)).state()));
    }

    public DeadLetters deadLetters() {
        return deadLetters;
    }

    /** Reads a dead letter's message, or only its start if it is oversized. */
    public Excerpt excerptOf(long letter) {
        return deadLetters.excerpt(letter, services.sizeLimit());
    }

    public Subscriptions registry() {
        return registry;
    }

    public List<Subscription> declared() {
        return declared;
    }

    /** Whether nothing that has committed and is due is left for this deployment's subscriptions. */
    public boolean isIdle() {
        return adapters.storage().isIdle(declared);
    }

    Map<String, Runnable> serverChecks(boolean withBrokers) {
        Map<String, Runnable> checks = new LinkedHashMap<>();
        checks.put("database", services.transactions().provider()::ping);
        checks.put("log", adapters.storage().log()::ping);
        if (withBrokers) {
            services.brokers()
                    .forEach(
                            (name, broker) -> checks.put(name.equals(OWN) ? "broker" : "broker." + name, broker::ping));
        }
        return checks;
    }

    /** Names a thread that only a restart of the process can be expected to mend. */
    public Optional<String> brokenThread() {
        return loops().filter(loop -> loop.isDead() || loop.isStuck(settings.stallThreshold()))
                .findFirst()
                .map(loop -> loop.name() + (loop.isDead() ? " has died" : " is stuck"));
    }

    private Stream<LoopHealth> loops() {
        return inStoppingOrder().flatMap(Service::loops);
    }

    private String causeOfStall(SubscriptionStatus stalled) {
        String known = subscriptions.obstaclesTo(stalled.name()).distinct().collect(Collectors.joining(", and "));
        if (!known.isEmpty()) {
            return known;
        }
        if (stalled.owners().contains("")) {
            return "no replica runs it. Start one that has its handler and protean.server.enabled, or drop the subscription";
        }
        return stalled.owners().stream().allMatch(replica()::equals)
                ? "no message reaches its handler"
                : "it runs on " + String.join(", ", new TreeSet<>(stalled.owners())) + ", whose log has the cause";
    }

    /** A broker with streams is probed only if subscriptions read it, since readiness asks it too. */
    private void addProbes(Map<String, Integer> consumers) {
        Duration patience = settings.engine().leaseTimeout();
        services.brokers().forEach((name, broker) -> {
            if (consumers.getOrDefault(name, 0) > 0) {
                probes.put(name, new BrokerProbe(broker::ping, patience));
            }
        });
        services.transports()
                .forEach((name, transport) -> probes.put(name, new BrokerProbe(transport::ping, patience)));
    }

    void stop() {
        Deadline deadline = Deadline.in(settings.shutdownTimeout());
        inStoppingOrder().forEach(service -> service.stop(deadline));
        if (stopped.compareAndSet(false, true)) {
            Channel.ENGINE.info("engine.stopped").log();
        }
    }

    private Stream<Service> inStoppingOrder() {
        return Stream.of(monitoring, dlqMaintenance, subscriptions, relay);
    }

    /** The host and the process show an operator where it runs. Only the rest makes it unique. */
    static String replicaName() {
        String host = requireNonNullElse(System.getenv("HOSTNAME"), "").replaceAll("[^\\w.-]", "");
        return (host.isEmpty() ? "" : host + "-") + ProcessHandle.current().pid() + "-"
                + UUID.randomUUID().toString().substring(24);
    }

    /** The brokers in use, each with the most consumers that this replica may have on it. */
    private Map<String, Integer> consumersByBroker() {
        Map<String, Integer> consumers = new TreeMap<>();
        settings.routes().externalBrokers().forEach(name -> consumers.put(name, 0));
        for (Subscription subscription : declared) {
            subscription
                    .brokerStreams()
                    .forEach(stream -> consumers.merge(
                            stream.broker(), subscription.settings().get(Option.PARTITIONS), Integer::sum));
        }
        return consumers;
    }
}
