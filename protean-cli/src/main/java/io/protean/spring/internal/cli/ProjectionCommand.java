package io.protean.spring.internal.cli;

import io.protean.Projections;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.postgres.PostgresOperations;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "projection", description = "Maintain projections.")
record ProjectionCommand(Host host, Terminal terminal) {
    private static final Duration POLL = Duration.ofMillis(250);

    @Command(
            description =
                    "Empty a projection and have the running replicas fill it from the log. Exit code 1 if that leaves dead letters.")
    int rebuild(
            @Parameters(paramLabel = "NAME", description = "The class of the projection, or of a projector.")
                    String name,
            @Option(
                            names = "--accept-incomplete-log",
                            description = "Go ahead although retention has removed some of its events.")
                    boolean incomplete,
            @Option(names = "--no-wait", description = "Return once it has been asked for.") boolean noWait,
            @Option(
                            names = {"-y", "--yes"},
                            description = "Do not ask first.")
                    boolean yes) {
        DomainModel model = host.beans().getBean(DomainModel.class);
        List<EventHandlerType> projectors = model.eventHandlers().stream()
                .filter(EventHandlerType::projector)
                .toList();
        List<Class<?>> targets = projectors.stream()
                .flatMap(projector ->
                        Stream.concat(Stream.<Class<?>>of(projector.type()), projector.projections().stream()))
                .distinct()
                .toList();
        Class<?> target = Choice.of(name, "projection or projector", targets, Choice::namesOf);
        List<EventHandlerType> group = model.projectorsSharingWith(projectors.stream()
                .filter(projector ->
                        projector.type() == target || projector.projections().contains(target))
                .findFirst()
                .orElseThrow());
        List<String> subscriptions =
                group.stream().map(EventHandlerType::subscription).toList();
        PostgresOperations operations = host.operations();
        terminal.confirm(
                yes,
                "Empty what " + String.join(" and ", subscriptions)
                        + " has written, and build it again? Readers see it incomplete meanwhile.");

        Projections projections = host.beans().getBean(Projections.class);
        if (incomplete) {
            projections.rebuildFromIncompleteLog(target);
        } else {
            projections.rebuild(target);
        }
        Supplier<List<Projections.Progress>> progress = () -> group.stream()
                .flatMap(projector -> projections.progressOf(projector.type()).stream())
                .toList();
        List<String> paused = subscriptions.stream()
                .filter(subscription ->
                        operations.controls().haltOf(subscription).pausedAt() != null)
                .toList();
        paused.forEach(subscription -> terminal.note(
                subscription + " is paused. The rebuild goes on after: protean subscriptions resume " + subscription));
        boolean done = !noWait && paused.isEmpty() && follow(progress, () -> operations.areServed(subscriptions));
        long deadLetters = progress.get().stream()
                .mapToLong(Projections.Progress::deadLetters)
                .sum();
        terminal.result(
                Map.of(
                        "status",
                        done ? "done" : "requested",
                        "subscriptions",
                        subscriptions,
                        "dead_letters",
                        deadLetters),
                List.of(
                        done
                                ? "Rebuilt " + target.getSimpleName() + ", with " + deadLetters + " dead letter(s)."
                                : "The rebuild of " + target.getSimpleName() + " has been asked for."));
        return deadLetters == 0 ? 0 : 1;
    }

    /** Returns false if nobody is there to do the work. */
    private boolean follow(Supplier<List<Projections.Progress>> progress, BooleanSupplier served) {
        for (long shown = -1; ; LockSupport.parkNanos(POLL.toNanos())) {
            List<Projections.Progress> now = progress.get();
            long percent = (long) (100
                    * now.stream()
                            .mapToDouble(Projections.Progress::fraction)
                            .min()
                            .orElse(0));
            if (percent != shown) {
                terminal.note("Rebuilding: " + percent + "% of the log");
                shown = percent;
            }
            if (now.stream().allMatch(Projections.Progress::isDone)) {
                return true;
            }
            if (!served.getAsBoolean()) {
                terminal.note("No replica is running this projector. The rebuild goes on when one starts.");
                return false;
            }
        }
    }
}
