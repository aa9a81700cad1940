package io.protean.spring.internal.cli;

import io.protean.ResultPage;
import io.protean.Subscriptions;
import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.delivery.control.Controls;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "held", description = "Look at the messages that wait outside their streams, and move them on.")
record HeldCommand(Host host, Terminal terminal) {

    @Command(description = "Show what waits, why and until when. Scheduled messages come last.")
    void list(
            @Option(names = "--subscription", paramLabel = "NAME", description = "Only those of this subscription.")
                    @Nullable
                    String subscription,
            @Mixin Paging paging) {
        long offset = paging.offset();
        Controls controls = host.operations().controls();
        ResultPage<Subscriptions.Held> page = controls.held(
                subscription == null
                        ? null
                        : Choice.subscription(
                                subscription, controls.halts().all().keySet()),
                paging.page,
                paging.limit);
        terminal.result(
                Map.of("held", page.items(), "offset", offset, "total", page.total()),
                Terminal.table(
                        "ID,SUBSCRIPTION,TYPE,TENANT?,AGGREGATE,ATTEMPTS,WAITS FOR,UNTIL,CAUSE",
                        page.items(),
                        message -> Stream.of(
                                message.id(),
                                message.subscription(),
                                message.type(),
                                message.tenant(),
                                message.aggregate().isEmpty() ? null : message.aggregate(),
                                message.attempts(),
                                whatItWaitsFor(message),
                                message.until(),
                                message.cause().isEmpty() ? null : message.cause())));
        paging.noteRest(terminal, page.total());
    }

    @Command(description = "Have a running replica try a message now.")
    void retry(@Parameters(paramLabel = "ID", description = "The held message's id.") long id) {
        Controls controls = host.operations().controls();
        Subscriptions.Held message = controls.find(id).orElseThrow(() -> gone(id));
        if (!controls.retry(id)) {
            throw gone(id);
        }
        if (message.reason() == Subscriptions.Reason.CIRCUIT_OPEN) {
            terminal.note("The circuit breaker is open. It probes now, with this message or another.");
        }
        terminal.result(Map.of("retried", id), List.of("The message " + id + " is due now."));
    }

    @Command(name = "give-up", description = "Make a message a dead letter, which can be replayed.")
    void giveUp(
            @Parameters(paramLabel = "ID", description = "The held message's id.") long id,
            @Option(
                            names = {"-y", "--yes"},
                            description = "Do not ask first, as it does for a message that has not failed.")
                    boolean yes) {
        Controls controls = host.operations().controls();
        Subscriptions.Held message = controls.find(id).orElseThrow(() -> gone(id));
        terminal.confirm(
                yes || message.attempts() > 0 || !message.cause().isEmpty(),
                "The " + message.type() + " of " + message.subscription() + " has not failed. Make it a dead letter?");
        if (!controls.giveUp(id)) {
            throw gone(id);
        }
        terminal.result(Map.of("given_up", id), List.of("The message " + id + " is now a dead letter."));
    }

    private static String whatItWaitsFor(Subscriptions.Held message) {
        return switch (message.reason()) {
            case RETRY -> "its retry";
            case RUNNING -> "its handler";
            case READY -> "a worker";
            case BEHIND_MESSAGE -> "held message " + message.behind();
            case BEHIND_DEAD_LETTER -> "dead letter " + message.behind();
            case SCHEDULED -> "its time";
            case OTHER_DEPLOYMENT -> "another deployment";
            case PAUSED -> "a resume";
            case CIRCUIT_OPEN -> "the circuit breaker";
        };
    }

    private static ObjectNotFoundException gone(long id) {
        return new ObjectNotFoundException(
                "There is no held message " + id + ". It may have been handled meanwhile. See: protean held list");
    }
}
