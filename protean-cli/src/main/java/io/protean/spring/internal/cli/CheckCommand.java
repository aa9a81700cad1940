package io.protean.spring.internal.cli;

import io.protean.internal.contract.Diagnostic;
import io.protean.internal.contract.Diagnostic.Level;
import io.protean.internal.contract.Diagnostics;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.Problem;
import io.protean.internal.model.WiringException;
import io.protean.internal.workspace.Workspace;
import io.protean.spring.internal.storage.Transports;
import io.protean.spring.internal.wiring.Inspection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.bind.Binder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "check",
        description = "Report mistakes in the wiring and the configuration. Exit code: 0 passed, 1 errors or warnings.")
final class CheckCommand implements Callable<Integer> {
    private static final int LOW_POOL_SIZE = 5;
    private static final String POOL_SIZE = "spring.datasource.hikari.maximum-pool-size";

    private final Host host;
    private final Terminal terminal;

    @Mixin
    WorkspaceOption directory = new WorkspaceOption();

    @Option(
            names = "--fail-on",
            paramLabel = "error|warning|info",
            description = "The least that fails. Default: warning")
    Level failOn = Level.WARNING;

    CheckCommand(Host host, Terminal terminal) {
        this.host = host;
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        Workspace workspace = directory.open();
        Set<String> accepted = workspace.config().accepted();
        Inspection domain = host.inspect();
        List<Problem> problems = domain.problems();
        List<Diagnostic> found = Stream.of(
                        (problems.isEmpty() ? ofTransports(domain) : problems)
                                .stream()
                                        .map(problem -> new Diagnostic(
                                                problem.code(),
                                                Level.ERROR,
                                                domain.model().declaredName(),
                                                problem.description(),
                                                problem.fix())),
                        new Diagnostics(domain.model()).all().stream(),
                        ofConfiguration(domain).stream(),
                        ofStoredIr(domain, workspace).stream())
                .flatMap(diagnostics -> diagnostics)
                .map(diagnostic -> unless(accepted, diagnostic))
                .sorted(Comparator.comparing(Diagnostic::level).thenComparing(Diagnostic.ORDER))
                .toList();
        boolean passed =
                found.stream().noneMatch(diagnostic -> diagnostic.level().compareTo(failOn) <= 0);

        List<String> lines = new ArrayList<>();
        found.forEach(diagnostic -> lines.addAll(List.of(
                diagnostic.level() + "  " + diagnostic.code() + "  " + diagnostic.element(),
                "    " + diagnostic.message() + ". " + diagnostic.suggestion() + ".")));
        lines.add((passed ? "Passed: " : "Failed: ")
                + Stream.of(Level.values())
                        .map(level -> found.stream()
                                        .filter(diagnostic -> diagnostic.level() == level)
                                        .count() + " " + level)
                        .collect(Collectors.joining(", "))
                + ".");
        terminal.result(Map.of("status", passed ? "pass" : "fail", "diagnostics", found), lines);
        return passed ? 0 : 1;
    }

    /** Only a transport knows its own settings. Making one connects to nothing. */
    private List<Problem> ofTransports(Inspection domain) {
        List<String> external = domain.properties().outbox().externalBrokers();
        List<Problem> problems = new ArrayList<>();
        domain.properties().brokers().forEach((name, broker) -> {
            boolean isUsed = external.contains(name) || domain.model().subscribesTo(name);
            try {
                if (isUsed && broker.hasTopics() && host.hasBeans()) {
                    host.beans().getBean(Transports.class).named(name, domain.model(), external);
                }
            } catch (WiringException wrong) {
                problems.addAll(wrong.problems());
            }
        });
        return problems;
    }

    private List<Diagnostic> ofConfiguration(Inspection domain) {
        List<Diagnostic> found = new ArrayList<>();
        int poolSize =
                Binder.get(host.environment()).bind(POOL_SIZE, Integer.class).orElseGet(() -> LOW_POOL_SIZE);
        if (poolSize < LOW_POOL_SIZE) {
            found.add(new Diagnostic(
                    "LOW_POOL_SIZE",
                    poolSize < 1 ? Level.ERROR : Level.WARNING,
                    POOL_SIZE,
                    "The pool has " + poolSize + " connection(s), so requests and subscriptions wait for each other",
                    "Set it to at least " + LOW_POOL_SIZE));
        }
        if (!domain.hasDataSource()) {
            found.add(new Diagnostic(
                    "NO_DATA_SOURCE",
                    Level.INFO,
                    "spring.datasource.url",
                    "With this configuration, the application runs in memory and keeps nothing",
                    "Check with the profile and the variables of production"));
        }
        if (domain.properties().outbox().externalBrokers().isEmpty()) {
            domain.model().messages().values().stream()
                    .filter(MessageType::published)
                    .forEach(event -> found.add(new Diagnostic(
                            "PUBLISHED_NO_EXTERNAL_BROKER",
                            Level.WARNING,
                            String.valueOf(event.type().getCanonicalName()),
                            event.name() + " is published to no broker",
                            "Name one in protean.outbox.external-brokers")));
        }
        return found;
    }

    private static Optional<Diagnostic> ofStoredIr(Inspection domain, Workspace workspace) {
        return workspace.config().checksStaleness() && domain.hasIr()
                ? workspace
                        .storedIr()
                        .filter(stored -> !Workspace.isFresh(stored, domain.ir()))
                        .map(stale -> new Diagnostic(
                                "IR_STALE",
                                Level.WARNING,
                                workspace.irFile().toString(),
                                "The stored IR is not that of the domain",
                                "Run " + IrCommand.updateOf(workspace)))
                : Optional.empty();
    }

    /** An error stops startup, and so cannot be accepted. */
    private static Diagnostic unless(Set<String> accepted, Diagnostic diagnostic) {
        boolean isAccepted = diagnostic.level() == Level.WARNING
                && (accepted.contains(diagnostic.code())
                        || accepted.contains(diagnostic.code() + ":" + diagnostic.element()));
        return isAccepted
                ? new Diagnostic(
                        diagnostic.code(),
                        Level.INFO,
                        diagnostic.element(),
                        diagnostic.message(),
                        "This is accepted in config.toml")
                : diagnostic;
    }
}
