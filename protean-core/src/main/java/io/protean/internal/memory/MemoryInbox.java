package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.deadletter.DeadLetterStore;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.HeldMessage;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.inbox.LeaseLostException;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.memory.MemoryHeld.Row;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.message.OrderingKey;
import io.protean.internal.model.message.Schedule;
import io.protean.internal.support.context.ApplicationClock;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The inbox in memory. There is one process, so a lease is lost only to a rebuild, a pause or an erasure. */
final class MemoryInbox implements Inbox, Schedule {

    private final MemoryOutbox outbox;
    private final MemoryHeld held;
    private final MemoryHalts halts;
    private final Supplier<MemoryTransaction> transaction;
    private final Clock clock;
    private final ApplicationClock applicationClock;
    private final Set<Integer> scheduleFeeds = ConcurrentHashMap.newKeySet();
    private final Map<Mark, Instant> marks = new HashMap<>();
    private final MemoryDeadLetters deadLetters;
    private final Map<String, Long> epochs = new HashMap<>();

    private record Mark(int feedId, long position, String foreignId) {}

    MemoryInbox(
            MemoryOutbox outbox,
            MemoryHeld held,
            MemoryHalts halts,
            Supplier<MemoryTransaction> transaction,
            Clock clock,
            ApplicationClock applicationClock) {
        this.applicationClock = applicationClock;
        this.outbox = outbox;
        this.held = held;
        this.halts = halts;
        this.transaction = transaction;
        this.clock = clock;
        this.deadLetters = new MemoryDeadLetters(outbox, held, clock);
    }

    @Override
    public synchronized List<Claim> claim(Lease lease, List<Delivery> deliveries) {
        fence(lease);
        Set<Long> behind = new HashSet<>();
        deliveries.stream()
                .filter(delivery -> isHeld(delivery.home(), delivery.key()))
                .forEach(delivery -> behind.add(delivery.key()));
        Set<Mark> claimed = new HashSet<>();
        List<Claim> claims = new ArrayList<>();
        for (Delivery delivery : deliveries) {
            int feedId = delivery.feed().id();
            Mark mark = new Mark(feedId, delivery.position(), delivery.position() == 0 ? delivery.messageId() : "");
            if (marks.containsKey(mark) || !claimed.add(mark)) {
                claims.add(Claim.DONE);
            } else {
                // Looked up once for all, since a purge in between would let the later of two pass the earlier.
                claims.add(behind.contains(delivery.key()) ? Claim.BEHIND : Claim.FRESH);
            }
        }
        commit(() -> claimed.forEach(mark -> marks.put(mark, clock.instant())));
        return claims;
    }

    @Override
    public Set<Long> heldKeys(Feed feed, List<Delivery> deliveries) {
        return deliveries.stream()
                .map(Delivery::key)
                .filter(key -> isHeld(feed, key))
                .collect(Collectors.toSet());
    }

    @Override
    public void hold(Delivery delivery, Attempts attempts, @Nullable Instant due) {
        HeldMessage message = new HeldMessage(
                0,
                delivery.home().id(),
                delivery.key(),
                delivery.messageId(),
                delivery.entryId(),
                delivery.body(),
                attempts);
        commit(() -> held.add(message, due, clock.instant()));
    }

    @Override
    public List<HeldMessage> due(Lease lease, Instant now, Set<Long> except, int max, SizeLimit limit) {
        Instant ownTime = applicationClock.now();
        return held.soonest(row -> isOf(lease, row, except) && isDue(row, now, ownTime), max).stream()
                .map(Row::message)
                .toList();
    }

    @Override
    public List<HeldMessage> followers(HeldMessage message, int max) {
        List<Row> chain = held.firstOf(message.feedId(), message.key(), max + 1);
        if (chain.isEmpty() || chain.get(0).id() != message.id()) {
            return List.of();
        }
        return chain.stream()
                .skip(1)
                .takeWhile(row -> row.due() == null && row.letter() == null)
                .map(Row::message)
                .toList();
    }

    @Override
    public Optional<Instant> nextDue(Lease lease, Set<Long> except) {
        return held.soonest(row -> isOf(lease, row, except), 1).stream()
                .findFirst()
                .map(Row::due);
    }

    @Override
    public void update(Lease lease, HeldMessage message, Attempts attempts, Instant due) {
        fence(lease);
        commit(() -> held.update(message.id(), attempts, due));
    }

    @Override
    public int release(Lease lease, List<HeldMessage> messages, Instant now) {
        fence(lease);
        int released = 0;
        while (released < messages.size() && release(messages.get(released), now)) {
            released++;
        }
        return released;
    }

    private boolean release(HeldMessage message, Instant now) {
        if (held.find(message.id()).isEmpty()) {
            return false;
        }
        boolean scheduled = scheduleFeeds.contains(message.feedId());
        transaction.get().checkAtCommit(() -> {
            // A timeout may also have been cancelled, which its process finds out by itself.
            if (held.find(message.id()).isEmpty()
                    && (!scheduled || deadLetters.count(each -> each.id() == message.id()) > 0)) {
                throw new IllegalStateException("An operator gave up on the message while it was being handled");
            }
        });
        commit(() -> held.release(message.id(), now));
        return true;
    }

    @Override
    public void deadLetter(Delivery delivery, GivingUp givingUp) {
        commit(() ->
                deadLetters.add(requireNonNull(delivery.held()).id(), delivery.type(), delivery.tenant(), givingUp));
    }

    @Override
    public synchronized void advance(Lease lease, Feed feed, long position) {
        checkEpoch(lease);
        outbox.advance(feed.id(), position);
    }

    @Override
    public synchronized boolean prune(Duration foreignRetention, int max) {
        Instant foreignBefore = clock.instant().minus(foreignRetention);
        marks.entrySet()
                .removeIf(mark -> mark.getKey().position() == 0
                        ? mark.getValue().isBefore(foreignBefore)
                        : mark.getKey().position()
                                <= outbox.handled(mark.getKey().feedId()));
        return false;
    }

    @Override
    public void add(String subscription, String messageId, byte[] body, Instant due) {
        int feedId = outbox.feedOf(subscription, Destination.SCHEDULE).id();
        scheduleFeeds.add(feedId);
        HeldMessage message =
                new HeldMessage(0, feedId, OrderingKey.of(messageId), messageId, null, body, Attempts.NONE);
        commit(() -> held.add(message, due, due));
    }

    @Override
    public void cancel(String subscription, String messageId) {
        commit(() -> held.removeIf(message -> message.messageId().equals(messageId)));
    }

    /** Removes and returns the message that is due first, for a driver that takes the engine's place. */
    synchronized Optional<MemoryStorage.Due> takeFirstDue(Instant until) {
        Optional<Row> first = held.soonest(row -> true, 1).stream()
                .filter(row -> !requireNonNull(row.due()).isAfter(until))
                .findFirst();
        first.ifPresent(row -> held.discard(row.id(), until));
        return first.map(row -> new MemoryStorage.Due(
                outbox.subscriptionOf(row.message().feedId()), requireNonNull(row.due()), row.message()));
    }

    record FeedState(
            long marksAhead,
            long foreignMarks,
            long held,
            long heldAggregates,
            long due,
            long scheduled,
            @Nullable Instant dueSince,
            String failing) {}

    synchronized FeedState stateOf(Feed feed) {
        Instant now = clock.instant();
        Instant ownTime = applicationClock.now();
        List<Mark> own = marks.keySet().stream()
                .filter(mark -> mark.feedId() == feed.id())
                .toList();
        List<Row> waiting = held.all().stream()
                .filter(each -> each.message().feedId() == feed.id())
                .toList();
        List<Instant> due = waiting.stream()
                .filter(each -> isDue(each, now, ownTime))
                .map(Row::due)
                .sorted()
                .toList();
        long scheduled =
                waiting.stream().filter(each -> isForLater(each, now, ownTime)).count();
        long dead = waiting.stream().filter(each -> each.letter() != null).count();
        String failing = waiting.stream()
                .filter(each -> each.due() != null && each.due().isBefore(now.plusSeconds(1)))
                .map(Row::message)
                .filter(message -> !message.attempts().cause().isEmpty())
                .findFirst()
                .map(message -> message.id() + "/"
                        + (message.attempts().count() - (message.attempts().state() == Attempts.State.RUNNING ? 1 : 0)))
                .orElse("");
        return new FeedState(
                own.stream().filter(mark -> mark.position() > feed.handled()).count(),
                own.stream().filter(mark -> mark.position() == 0).count(),
                waiting.size() - scheduled - dead,
                dead,
                due.size(),
                scheduled,
                due.isEmpty() ? null : due.get(0),
                failing);
    }

    /** Leaves out the places of dead letters. */
    boolean holds(Predicate<HeldMessage> condition) {
        return held.all().stream().anyMatch(row -> row.letter() == null && condition.test(row.message()));
    }

    /** Whether nothing is left but scheduled messages whose time has not come, and what waits behind dead letters. */
    boolean holdsOnlyWhatIsNotYetDue() {
        Instant now = clock.instant();
        Instant ownTime = applicationClock.now();
        return held.soonest(row -> !isForLater(row, now, ownTime), 1).isEmpty();
    }

    /** Whether a feed has yet to claim one of these messages. */
    synchronized boolean awaits(int feedId, Set<String> messageIds) {
        return outbox.positionsAhead(feedId, messageIds).stream()
                .anyMatch(position -> !marks.containsKey(new Mark(feedId, position, "")));
    }

    synchronized long epochOf(String subscription) {
        return epochs.getOrDefault(subscription, 0L);
    }

    /** A pause lets a transaction that is under way commit. */
    void fence(Lease lease) {
        checkEpoch(lease);
        if (halts.isPaused(lease.subscription())) {
            throw new LeaseLostException(lease);
        }
        transaction.get().checkAtCommit(() -> checkEpoch(lease));
    }

    synchronized void endLease(String subscription) {
        epochs.merge(subscription, 1L, Long::sum);
    }

    /** Ends a subscription's lease and forgets what it has done. Returns the number of its dead letters. */
    synchronized long startOver(String subscription) {
        endLease(subscription);
        marks.keySet().removeIf(mark -> outbox.subscriptionOf(mark.feedId()).equals(subscription));
        Set<Integer> feeds = outbox.feedsOf(subscription).stream().map(Feed::id).collect(Collectors.toSet());
        held.removeIf(message -> feeds.contains(message.feedId()));
        return deadLetters.delete(new DeadLetterStore.Selection(null, subscription, null, null), Integer.MAX_VALUE);
    }

    MemoryDeadLetters deadLetters() {
        return deadLetters;
    }

    private boolean isHeld(Feed feed, long key) {
        return !held.firstOf(feed.id(), key, 1).isEmpty();
    }

    private synchronized void checkEpoch(Lease lease) {
        if (lease.epoch() != epochOf(lease.subscription())) {
            throw new LeaseLostException(lease);
        }
    }

    private boolean isDue(Row row, Instant now, Instant ownTime) {
        boolean untriedSchedule = scheduleFeeds.contains(row.message().feedId())
                && row.message().attempts().equals(Attempts.NONE);
        return row.due() != null && !row.due().isAfter(untriedSchedule ? ownTime : now);
    }

    private boolean isForLater(Row row, Instant now, Instant ownTime) {
        return row.message().attempts().equals(Attempts.NONE) && row.due() != null && !isDue(row, now, ownTime);
    }

    private static boolean isOf(Lease lease, Row row, Set<Long> except) {
        return !except.contains(row.id())
                && lease.feeds().stream()
                        .anyMatch(feed -> feed.id() == row.message().feedId());
    }

    private void commit(Runnable change) {
        transaction.get().onCommit(() -> {
            synchronized (this) {
                change.run();
            }
        });
    }
}
