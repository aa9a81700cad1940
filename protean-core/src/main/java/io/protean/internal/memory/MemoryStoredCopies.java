package io.protean.internal.memory;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.internal.delivery.inbox.HeldMessage;
import io.protean.internal.erasure.StoredCopies;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageMetadata;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Every copy in memory. Each place is gone through in one call. */
record MemoryStoredCopies(
        MemoryTables tables,
        MemoryLog log,
        MemoryOutbox outbox,
        MemoryInbox inbox,
        MemoryHeld held,
        MemoryProcesses processes,
        MemoryIdempotencyKeys keys)
        implements StoredCopies {

    @Override
    public long endOfLog() {
        return log.lastPosition();
    }

    @Override
    public long rewriteLog(long after, long through, Set<String> types, Rewrite rewrite) {
        Map<String, byte[]> bodies = new HashMap<>();
        for (long position = after + 1; position <= through; position++) {
            Message message = log.at(position);
            if (message != null
                    && types.contains(
                            MessageType.withoutVersion(message.metadata().type()))) {
                List<String> histories =
                        message.histories().isEmpty() ? historiesCausedBy(message.metadata()) : message.histories();
                Copy copy =
                        new Copy("The message " + message.metadata().id(), "", "", null, histories, message.body(), "");
                Optional<Copy> erased = rewrite.apply(copy);
                if (erased.isPresent()) {
                    log.replace(position, erased.get().content());
                    bodies.put(message.metadata().id(), erased.get().content());
                }
            }
        }
        // The outbox has copies of its own, which a commit adds after the log's.
        tables.betweenCommits(() -> outbox.replace(bodies));
        return through;
    }

    @Override
    public List<String> rewrite(Place place, List<String> after, Scope scope, Rewrite rewrite) {
        Map<Integer, String> owners = outbox.subscriptionsByFeed();
        Function<String, UnaryOperator<HeldMessage>> ofFeeds = name -> message -> rewrite.apply(Copy.ofMessage(
                        name + message.messageId(),
                        owners.getOrDefault(message.feedId(), ""),
                        message.body(),
                        message.attempts().cause()))
                .map(erased -> message.withContent(erased.content(), erased.cause()))
                .orElse(message);
        switch (place) {
            case HELD_MESSAGES -> held.rewrite(ofFeeds.apply("The held message "));
            case DEAD_LETTERS -> inbox.deadLetters().rewrite(ofFeeds.apply("The dead letter of the message "));
            case EARLY_EVENTS ->
                processes.rewriteEarlyEvents((key, body) -> rewrite.apply(
                                Copy.ofMessage("An early event of " + key.manager(), key.manager(), body, ""))
                        .map(Copy::content)
                        .orElse(body));
            case PROCESS_STATES ->
                processes.rewriteStates((key, state) -> textOf(
                        new Copy(
                                "The state of an instance of " + key.manager(),
                                key.manager(),
                                "",
                                key.tenant(),
                                List.of(key.id()),
                                state.getBytes(UTF_8),
                                ""),
                        rewrite));
            case RESULTS ->
                keys.rewrite((command, result) -> textOf(
                        new Copy(
                                "The result of " + command.id(),
                                "",
                                command.type(),
                                command.tenant(),
                                historiesCausedBy(command),
                                result.getBytes(UTF_8),
                                ""),
                        rewrite));
        }
        return List.of();
    }

    @Override
    public boolean hasOlderReplicas() {
        return false;
    }

    /** A handler's transaction fails at its commit once its subscription has been restarted. */
    @Override
    public Map<String, String> openTransactions() {
        return Map.of();
    }

    @Override
    public void restart(Set<String> subscriptions) {
        subscriptions.forEach(inbox::endLease);
    }

    @Override
    public boolean suspendSnapshots() {
        return log.hasErasedStreams();
    }

    @Override
    public void deleteSnapshots() {
        log.deleteErasedSnapshots();
    }

    /** Nothing is cached in front of a log in memory. */
    @Override
    public Duration resumeSnapshots() {
        return Duration.ZERO;
    }

    private List<String> historiesCausedBy(MessageMetadata command) {
        return log.after(0).stream()
                .filter(message -> command.id().equals(message.metadata().id())
                        || command.id().equals(message.metadata().causationId()))
                .flatMap(message -> message.histories().stream())
                .distinct()
                .toList();
    }

    private static String textOf(Copy copy, Rewrite rewrite) {
        return new String(rewrite.apply(copy).orElse(copy).content(), UTF_8);
    }
}
