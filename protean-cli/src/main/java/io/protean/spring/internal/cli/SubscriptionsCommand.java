package io.protean.spring.internal.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.protean.Subscriptions;
import io.protean.internal.delivery.control.Controls;
import io.protean.internal.delivery.control.Halt;
import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.delivery.status.SubscriptionStatus;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.postgres.PostgresOperations;
import io.protean.internal.runtime.DomainSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "subscriptions", description = "Look at, pause, resume and drop subscriptions.")
record SubscriptionsCommand(Host host, Terminal terminal) {
    /** One that this version does not declare has no settings. */
    private record Status(
            @JsonUnwrapped @JsonIgnoreProperties("stalled") SubscriptionStatus stored,
            Map<String, SubscriptionStatus.Resolved> settings) {}

    @Command(description = "Show each one's lag and owners, and each of its settings with the place that set it.")
    void status(
            @Parameters(paramLabel = "NAME", arity = "0..1", description = "Only this subscription.") @Nullable
                    String name) {
        Map<String, SubscriptionSettings> declared =
                host.beans().getBean(DomainSettings.class).subscriptions();
        Map<String, Status> all = new TreeMap<>();
        declared.forEach((key, settings) -> all.put(
                key,
                new Status(
                        new SubscriptionStatus(key, List.of(), List.of(), Halt.NONE, false),
                        SubscriptionStatus.resolved(settings))));
        PostgresOperations operations = host.operations();
        Backlogs backlogs = operations.backlogs();
        for (SubscriptionStatus stored : SubscriptionStatus.allOf(
                backlogs.lanes(),
                backlogs.owners(),
                operations.controls().halts().all())) {
            all.merge(
                    stored.name(),
                    new Status(stored, Map.of()),
                    (known, found) -> new Status(stored, known.settings()));
        }
        List<Status> shown = name == null
                ? List.copyOf(all.values())
                : List.of(requireNonNull(all.get(Choice.subscription(name, all.keySet()))));
        terminal.result(Map.of("subscriptions", shown), linesOf(shown));
    }

    @Command(description = "Stop a subscription on all replicas until it is resumed. Running handlers finish.")
    void pause(@Parameters(paramLabel = "NAME", description = "The subscription.") String name) {
        Controls controls = host.operations().controls();
        String subscription = Choice.subscription(name, controls.halts().all().keySet());
        boolean changed = controls.pause(subscription);
        terminal.result(
                Map.of("subscription", subscription, "paused", true, "changed", changed),
                List.of(changed ? "Paused " + subscription + "." : subscription + " was paused already."));
    }

    @Command(description = "End a pause, and have an open circuit breaker probe now.")
    void resume(@Parameters(paramLabel = "NAME", description = "The subscription.") String name) {
        Controls controls = host.operations().controls();
        String subscription = Choice.subscription(name, controls.halts().all().keySet());
        boolean changed = controls.resume(subscription);
        if (controls.haltOf(subscription).breaker() != null) {
            terminal.note("Its circuit breaker is open, and closes when a probe succeeds.");
        }
        terminal.result(
                Map.of("subscription", subscription, "paused", false, "changed", changed),
                List.of(changed ? "Resumed " + subscription + "." : subscription + " was not paused."));
    }

    @Command(description = "Remove a subscription whose handler is gone, with its backlog and its dead letters.")
    void drop(
            @Parameters(paramLabel = "NAME", description = "The subscription.") String name,
            @Option(
                            names = {"-y", "--yes"},
                            description = "Do not ask first.")
                    boolean yes) {
        PostgresOperations operations = host.operations();
        String subscription =
                Choice.subscription(name, operations.controls().halts().all().keySet());
        Subscriptions subscriptions = host.beans().getBean(Subscriptions.class);
        // The bean refuses one that is claimed, which needs no question.
        terminal.confirm(
                yes || !subscriptions.unclaimed().contains(subscription),
                "Drop " + subscription + " for good, with its backlog and its dead letters?");
        subscriptions.drop(subscription);
        terminal.result(Map.of("dropped", subscription), List.of("Dropped " + subscription + "."));
    }

    private static List<String> linesOf(List<Status> statuses) {
        List<String> lines = new ArrayList<>(Terminal.table(
                "SUBSCRIPTION,STATE,LAG,HELD,SCHEDULED,DEAD,HELD AGGREGATES,OWNERS", statuses, status -> {
                    SubscriptionStatus stored = status.stored();
                    String owners = stored.owners().stream()
                            .map(owner -> owner.isEmpty() ? "-" : owner)
                            .collect(Collectors.joining(" "));
                    return Stream.of(
                            stored.name(),
                            stored.state(),
                            stored.lag(),
                            stored.held(),
                            stored.scheduled(),
                            stored.deadLetters(),
                            stored.heldAggregates(),
                            owners);
                }));
        statuses.forEach(status -> lines.addAll(haltsOf(status.stored())));
        for (Status status :
                statuses.stream().filter(status -> !status.settings().isEmpty()).toList()) {
            lines.addAll(List.of("", status.stored().name()));
            Terminal.table(
                            "SETTING,VALUE,SOURCE",
                            List.copyOf(status.settings().entrySet()),
                            setting -> Stream.of(
                                    setting.getKey(),
                                    setting.getValue().value(),
                                    setting.getValue().source()))
                    .forEach(line -> lines.add("  " + line));
        }
        return lines;
    }

    private static List<String> haltsOf(SubscriptionStatus status) {
        List<String> lines = new ArrayList<>();
        Halt.OpenBreaker breaker = status.halt().breaker();
        if (status.halt().pausedAt() != null) {
            lines.addAll(List.of(
                    "",
                    status.name() + " has been paused since " + status.halt().pausedAt()));
        }
        if (breaker != null) {
            lines.addAll(List.of(
                    "",
                    "The circuit breaker of " + status.name() + " has been open since " + breaker.openedAt()
                            + ", and next probes at " + breaker.nextProbe(),
                    "  " + breaker.cause()));
        }
        return lines;
    }
}
