package io.protean.spring.internal.cli;

import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.delivery.status.Backlogs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "outbox", description = "Look at the outbox, and skip an event that a broker refuses.")
record OutboxCommand(Host host, Terminal terminal) {
    @Command(description = "Show, for each stream, how many committed events the relay has yet to pass on.")
    void status() {
        List<Backlogs.StreamStatus> streams = host.operations().backlogs().outbox();
        terminal.result(
                Map.of(
                        "streams",
                        streams,
                        "pending",
                        streams.stream()
                                .mapToLong(Backlogs.StreamStatus::pending)
                                .sum()),
                linesOf(streams));
    }

    @Command(
            description =
                    "Never publish an event that its broker has refused, so that its aggregate's later events go on.")
    void skip(
            @Parameters(paramLabel = "MESSAGE_ID", description = "The event's id, as the status shows it.") String id,
            @Option(
                            names = {"-y", "--yes"},
                            description = "Do not ask first.")
                    boolean yes) {
        terminal.confirm(yes, "Other services will never get the event " + id + ". Skip it?");
        if (!host.operations().publications().skip(id)) {
            throw new ObjectNotFoundException("No broker refuses an event " + id
                    + ". It may have been published meanwhile. See: protean outbox status");
        }
        terminal.result(Map.of("skipped", id), List.of("Skipped " + id + ". It stays in the message log."));
    }

    private static List<String> linesOf(List<Backlogs.StreamStatus> streams) {
        List<String> lines = new ArrayList<>(Terminal.table(
                "BROKER,STREAM,PENDING,OLDEST PENDING,HEAD,KEPT",
                streams,
                stream -> Stream.of(
                        stream.broker(),
                        stream.stream(),
                        stream.pending(),
                        stream.oldestPending(),
                        stream.head(),
                        stream.kept())));
        for (Backlogs.StreamStatus stream : streams) {
            if (stream.refusal() != null) {
                lines.addAll(List.of(
                        "",
                        "Refused by " + stream.broker() + ", on " + stream.stream() + ":",
                        "  " + stream.refusal()));
            }
        }
        return lines;
    }
}
