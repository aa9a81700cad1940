package io.protean.spring.internal.cli;

import io.protean.Erasure;
import io.protean.Tenant;
import io.protean.internal.postgres.PostgresOperations;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.runtime.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "forget",
        description =
                "Erase people's personal data from all that Protean has stored, and wait. Exit code 1 if something is left.")
final class ForgetCommand implements Callable<Integer> {

    private static final Duration POLL = Duration.ofMillis(250);

    private final Host host;
    private final Terminal terminal;

    @Parameters(
            paramLabel = "SUBJECT",
            arity = "1..*",
            description = "A person's id. Several share one pass through the log.")
    List<String> subjects = new ArrayList<>();

    @Option(names = "--tenant", paramLabel = "TENANT", description = "The tenant that they belong to.")
    @Nullable
    String tenant;

    @Option(
            names = {"-y", "--yes"},
            description = "Do not ask first.")
    boolean yes;

    ForgetCommand(Host host, Terminal terminal) {
        this.host = host;
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        PostgresOperations operations = host.operations();
        terminal.confirm(
                yes,
                "Erase the personal data of " + (subjects.size() == 1 ? subjects.get(0) : subjects.size() + " subjects")
                        + " for good?");
        Erasure erasure = host.beans().getBean(Erasure.class);
        Erasure.Request request =
                tenant == null ? erasure.forget(subjects) : Tenant.call(tenant, () -> erasure.forget(subjects));
        terminal.note("The erasure " + request.id() + " is stored, and goes on if this command is ended.");
        Erasure.Progress outcome =
                follow(request, host.beans().getBean(DomainRuntime.class).engine(), operations);
        outcome.leftOver().forEach(left -> terminal.note("Left: " + left));
        boolean whole = outcome.leftOver().isEmpty();
        if (whole && outcome.rewritten() == 0) {
            terminal.note("Protean had no personal data under " + (subjects.size() == 1 ? "that id." : "those ids."));
        }
        terminal.result(
                Map.of(
                        "id",
                        request.id(),
                        "status",
                        whole ? "done" : "incomplete",
                        "rewritten",
                        outcome.rewritten(),
                        "left_over",
                        outcome.leftOver()),
                List.of((whole ? "Erased " : "Partly erased ")
                        + Set.copyOf(subjects).size() + " subject(s), in " + outcome.rewritten() + " stored copies."));
        return whole ? 0 : 1;
    }

    /** With no replica to do the work, this process does it. */
    private Erasure.Progress follow(Erasure.Request request, Engine engine, PostgresOperations operations) {
        CompletableFuture<Void> ownPass = CompletableFuture.completedFuture(null);
        String shown = "";
        for (Erasure.Progress progress = request.progress(); ; progress = request.progress()) {
            if (progress.isDone()) {
                ownPass.join();
                return progress;
            }
            String line = "Erasing: " + (long) (100 * progress.fraction()) + "% of the log."
                    + progress.obstacle().map(" "::concat).orElse("");
            if (!line.equals(shown)) {
                terminal.note(line);
                shown = line;
            }
            if (ownPass.isDone()
                    && engine.declared().stream().noneMatch(each -> operations.areServed(List.of(each.name())))) {
                ownPass.join();
                ownPass = CompletableFuture.runAsync(
                        engine.eraser()::runWithNoRelay, pass -> new Thread(pass, "protean-eraser").start());
            }
            LockSupport.parkNanos(POLL.toNanos());
        }
    }
}
