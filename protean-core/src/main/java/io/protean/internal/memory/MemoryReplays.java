package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.deadletter.DeadLetterStore;
import io.protean.internal.delivery.inbox.IncompleteLogException;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.inbox.Replay;
import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.projection.HandledEvents;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.LoggedEvent;
import io.protean.internal.model.message.Message;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Replays in memory. Whatever must see whole transactions only runs between commits. */
final class MemoryReplays implements Replays, HandledEvents {
    private static final int LONGEST_SCAN = 10_000;

    private final MemoryTables tables;
    private final MemoryLog log;
    private final MemoryOutbox outbox;
    private final MemoryInbox inbox;
    private final Supplier<MemoryTransaction> transaction;
    private final Map<String, State> states = new ConcurrentHashMap<>();

    private record State(Feed feed, long through, @Nullable String clearedBy, boolean finished) {}

    MemoryReplays(
            MemoryTables tables,
            MemoryLog log,
            MemoryOutbox outbox,
            MemoryInbox inbox,
            Supplier<MemoryTransaction> transaction) {
        this.tables = tables;
        this.log = log;
        this.outbox = outbox;
        this.inbox = inbox;
        this.transaction = transaction;
    }

    @Override
    public long rebuild(List<String> subscriptions, boolean acceptsIncompleteLog) {
        Set<String> needed = subscriptions.stream()
                .flatMap(name -> outbox.typesOf(name).stream())
                .map(MessageType::withoutVersion)
                .collect(Collectors.toSet());
        return tables.betweenCommits(() -> {
            Optional<Instant> gone = log.removedThrough(removed -> needed.contains(removed.type()));
            if (gone.isPresent() && !acceptsIncompleteLog) {
                throw new IncompleteLogException(gone.get());
            }
            long deadLetters = 0;
            for (String subscription : subscriptions) {
                deadLetters += inbox.startOver(subscription);
                states.put(
                        subscription,
                        new State(outbox.skipToLog(subscription), log.lastPosition(), subscriptions.get(0), false));
            }
            return deadLetters;
        });
    }

    @Override
    public Optional<Replay> find(String subscription) {
        return tables.betweenCommits(() -> Optional.ofNullable(states.get(subscription))
                .map(state -> new Replay(
                        state.through(),
                        outbox.handled(state.feed().id()),
                        state.clearedBy(),
                        state.finished(),
                        inbox.deadLetters().count(new DeadLetterStore.Selection(null, subscription, null, null)))));
    }

    @Override
    public void fence(Lease lease) {
        inbox.fence(lease);
    }

    @Override
    public void markCleared(String subscription) {
        transaction
                .get()
                .onCommit(() -> states.replaceAll((name, state) -> subscription.equals(state.clearedBy())
                        ? new State(state.feed(), state.through(), null, false)
                        : state));
    }

    @Override
    public Page read(String subscription, long after, Set<String> names, int max) {
        long last = Math.min(requireNonNull(states.get(subscription)).through(), after + LONGEST_SCAN);
        List<Outbox.Entry> entries = new ArrayList<>();
        long position = after;
        while (position < last && entries.size() < max) {
            Message message = log.at(++position);
            if (message != null
                    && names.contains(MessageType.withoutVersion(message.type().name()))) {
                entries.add(new Outbox.Entry(position, message.metadata().id(), message.body()));
            }
        }
        return new Page(entries, position);
    }

    @Override
    public boolean finish(String subscription) {
        return tables.betweenCommits(() -> {
            State state = requireNonNull(states.get(subscription));
            if (state.clearedBy() == null && outbox.handled(state.feed().id()) >= state.through()) {
                states.put(subscription, new State(state.feed(), state.through(), null, true));
                return true;
            }
            return state.finished();
        });
    }

    @Override
    public Outcome outcomeOf(String subscription, List<LoggedEvent> events) {
        Set<String> ids = events.stream().map(event -> event.metadata().id()).collect(Collectors.toSet());
        return outcomeOf(subscription, ids, ids::contains);
    }

    @Override
    public long endOfLog() {
        return log.lastPosition();
    }

    @Override
    public Outcome outcomeThrough(String subscription, long position) {
        Set<String> ids = outbox.messageIds();
        log.after(position).forEach(later -> ids.remove(later.metadata().id()));
        boolean hasLetters =
                inbox.deadLetters().count(new DeadLetterStore.Selection(null, subscription, null, null)) > 0;
        return hasLetters ? Outcome.FAILED : outcomeOf(subscription, ids, any -> true);
    }

    private Outcome outcomeOf(String subscription, Set<String> ids, Predicate<String> countsIfHeld) {
        return tables.betweenCommits(() -> {
            Set<Integer> feeds =
                    outbox.feedsOf(subscription).stream().map(Feed::id).collect(Collectors.toSet());
            State replay = states.get(subscription);
            if ((replay != null && !replay.finished())
                    || feeds.stream().anyMatch(feed -> inbox.awaits(feed, ids))
                    || inbox.holds(held -> feeds.contains(held.feedId()) && countsIfHeld.test(held.messageId()))) {
                return Outcome.PENDING;
            }
            long failed = inbox.deadLetters()
                    .count(letter -> feeds.contains(letter.feedId()) && countsIfHeld.test(letter.messageId()));
            return failed > 0 ? Outcome.FAILED : Outcome.HANDLED;
        });
    }

    void clear() {
        states.clear();
    }

    boolean areFinished() {
        return states.values().stream().allMatch(State::finished);
    }
}
