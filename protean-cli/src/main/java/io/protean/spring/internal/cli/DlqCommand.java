package io.protean.spring.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.protean.DeadLetter;
import io.protean.DeadLetters;
import io.protean.ResultPage;
import io.protean.exception.InvalidDataException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.delivery.broker.Excerpt;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.deadletter.DefaultDeadLetters;
import io.protean.internal.delivery.deadletter.LetterSummary;
import io.protean.internal.runtime.DomainSettings;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.util.unit.DataSize;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "dlq", description = "Look at, replay and discard dead letters.")
record DlqCommand(Host host, Terminal terminal) {
    /** Some letters by their ids, or all that fit the options. */
    static final class Which {
        @Parameters(paramLabel = "ID", arity = "0..*", description = "The letters' ids.")
        List<Long> ids = new ArrayList<>();

        @Option(names = "--subscription", paramLabel = "NAME", description = "All letters of this subscription.")
        @Nullable
        String subscription;

        @Option(names = "--cause", paramLabel = "TEXT", description = "Those with this cause, or with this text in it.")
        @Nullable
        String cause;

        @Option(names = "--type", paramLabel = "TYPE", description = "Those of this message type, such as OrderPlaced.")
        @Nullable
        String type;

        @Option(
                names = {"-y", "--yes"},
                description = "Do not ask first.")
        boolean yes;

        boolean isNarrowed() {
            return cause != null || type != null;
        }
    }

    /** The bytes may be anything, so they are given as text and exactly. */
    private record Whole(@JsonUnwrapped LetterSummary summary, String stackTrace, String body, String bodyBase64) {}

    @Command(description = "List dead letters, oldest first.")
    void list(
            @Option(names = "--subscription", paramLabel = "NAME", description = "Only those of this subscription.")
                    @Nullable
                    String subscription,
            @Mixin Paging paging) {
        long offset = paging.offset();
        DefaultDeadLetters deadLetters = deadLetters();
        ResultPage<DeadLetter> page = subscription == null
                ? deadLetters.list(paging.page, paging.limit)
                : deadLetters.list(
                        Choice.subscription(subscription, deadLetters.store().subscriptions()),
                        paging.page,
                        paging.limit);
        List<LetterSummary> letters =
                page.items().stream().map(LetterSummary::of).toList();
        terminal.result(
                Map.of("dead_letters", letters, "offset", offset, "total", page.total()),
                Terminal.table(
                        "ID,SUBSCRIPTION,TYPE,TENANT?,ATTEMPTS,FAILED AT,WAITING,CAUSE",
                        letters,
                        letter -> Stream.of(
                                letter.id(),
                                letter.subscription(),
                                letter.type(),
                                letter.tenant(),
                                letter.attempts(),
                                letter.failedAt(),
                                letter.holdsAggregate() ? letter.waiting() : null,
                                letter.cause())));
        paging.noteRest(terminal, page.total());
    }

    @Command(description = "Group dead letters by their cause, the largest group first.")
    void causes(
            @Option(names = "--subscription", paramLabel = "NAME", description = "Only those of this subscription.")
                    @Nullable
                    String subscription) {
        DefaultDeadLetters deadLetters = deadLetters();
        List<DeadLetters.Cause> causes = subscription == null
                ? deadLetters.causes()
                : deadLetters.causes(
                        Choice.subscription(subscription, deadLetters.store().subscriptions()));
        terminal.result(
                Map.of("causes", causes),
                Terminal.table(
                        "LETTERS,WAITING,SUBSCRIPTION,TYPES,OLDEST,CAUSE",
                        causes,
                        group -> Stream.of(
                                group.count(),
                                group.waiting(),
                                group.subscription(),
                                String.join(" ", group.types()),
                                group.oldestId(),
                                group.cause())));
    }

    @Command(description = "Show one letter with its message and its stack trace.")
    void inspect(@Parameters(paramLabel = "ID", description = "The letter's id.") long id) {
        DefaultDeadLetters deadLetters = deadLetters();
        DeadLetter letter = find(deadLetters, id);
        Excerpt message = deadLetters.excerpt(id, sizeLimit());
        byte[] body = message.bytes();
        if (message.isCut()) {
            terminal.note("The message takes " + message.size() + " bytes, and only the first " + body.length
                    + " are shown. To see it whole, raise protean.max-message-size.");
        }
        Whole whole = new Whole(
                LetterSummary.of(letter),
                letter.cause(),
                new String(body, UTF_8),
                Base64.getEncoder().encodeToString(body));
        List<String> lines = new ArrayList<>(List.of(
                "Subscription  " + letter.subscription(),
                "Stream        " + letter.stream(),
                "Message       " + letter.type() + " " + letter.messageId()
                        + (letter.tenant() == null ? "" : ", of the tenant " + letter.tenant()),
                "Failed        " + letter.failedAt() + ", after " + letter.attempts() + " attempt(s)",
                "Holds         "
                        + (letter.holdsAggregate()
                                ? "its aggregate, with " + letter.waiting() + " event(s) waiting"
                                : "nothing"),
                "",
                whole.body(),
                ""));
        letter.cause().lines().forEach(line -> lines.add("  " + line.replace("\t", "    ")));
        terminal.result(whole, lines);
    }

    @Command(description = "Hand letters back to the subscription that failed. A running replica handles them.")
    void replay(@Mixin Which which) {
        DefaultDeadLetters deadLetters = deadLetters(which);
        long replayed = which.isNarrowed()
                ? deadLetters.replayAll(narrowed(deadLetters, which, "Replay"))
                : which.subscription == null
                        ? existing(deadLetters, which).stream()
                                .filter(deadLetters::replay)
                                .count()
                        : deadLetters.replayAll(confirmed(deadLetters, which.subscription, which.yes, "Replay"));
        terminal.result(Map.of("replayed", replayed), List.of("Replayed " + replayed + " dead letter(s)."));
    }

    @Command(description = "Discard letters for good.")
    void purge(@Mixin Which which) {
        DefaultDeadLetters deadLetters = deadLetters(which);
        long purged;
        if (which.isNarrowed()) {
            purged = deadLetters.purgeAll(narrowed(deadLetters, which, "Discard"));
        } else if (which.subscription == null) {
            List<Long> ids = existing(deadLetters, which);
            terminal.confirm(which.yes, "Discard the dead letter(s) " + ids + "?");
            purged = ids.stream().filter(deadLetters::purge).count();
        } else {
            purged = deadLetters.purgeAll(confirmed(deadLetters, which.subscription, which.yes, "Discard"));
        }
        terminal.result(Map.of("purged", purged), List.of("Discarded " + purged + " dead letter(s)."));
    }

    private List<Long> narrowed(DefaultDeadLetters deadLetters, Which which, String action) {
        List<Long> ids = deadLetters.idsOf(
                which.subscription == null
                        ? null
                        : Choice.subscription(
                                which.subscription, deadLetters.store().subscriptions()),
                which.cause,
                which.type);
        if (ids.isEmpty()) {
            throw new ObjectNotFoundException("No dead letter has that cause or type. See: protean dlq causes");
        }
        terminal.confirm(which.yes, action + " the " + ids.size() + " dead letter(s) that fit?");
        return ids;
    }

    private String confirmed(DefaultDeadLetters deadLetters, String subscription, boolean yes, String action) {
        String name = Choice.subscription(subscription, deadLetters.store().subscriptions());
        terminal.confirm(
                yes,
                action + " all dead letters of " + name + ", which has "
                        + deadLetters.list(name, 0, 1).total() + " now?");
        return name;
    }

    /** Checks all before any is changed, and keeps the order in which they failed. */
    private static List<Long> existing(DefaultDeadLetters deadLetters, Which which) {
        return which.ids.stream()
                .distinct()
                .sorted()
                .map(id -> find(deadLetters, id).id())
                .toList();
    }

    private static DeadLetter find(DefaultDeadLetters deadLetters, long id) {
        return deadLetters
                .findById(id)
                .orElseThrow(
                        () -> new ObjectNotFoundException("There is no dead letter " + id + ". See: protean dlq list"));
    }

    private SizeLimit sizeLimit() {
        return new SizeLimit(Binder.get(host.environment())
                .bind("protean.max-message-size", DataSize.class)
                .map(DataSize::toBytes)
                .orElse(DomainSettings.DEFAULT_MAX_MESSAGE_SIZE));
    }

    private DefaultDeadLetters deadLetters(Which which) {
        if (which.ids.isEmpty() == (which.subscription == null && !which.isNarrowed())) {
            throw new InvalidDataException(
                    "Name the letters either by their ids or with --subscription, --cause or --type.");
        }
        return deadLetters();
    }

    private DefaultDeadLetters deadLetters() {
        return new DefaultDeadLetters(host.operations().deadLetters(), Clock.systemUTC(), host.clock());
    }
}
