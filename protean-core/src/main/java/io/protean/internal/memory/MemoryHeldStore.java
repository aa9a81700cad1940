package io.protean.internal.memory;

import io.protean.internal.delivery.control.HeldStore;
import io.protean.internal.delivery.control.Label;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.HeldMessage;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.SubscriptionSettings;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The held messages in memory, as an operator reaches them. */
record MemoryHeldStore(
        MemoryTables tables,
        MemoryOutbox outbox,
        MemoryHeld held,
        MemoryDeadLetters deadLetters,
        MemorySubscriptions subscriptions)
        implements HeldStore {

    @Override
    public List<Waiting> list(@Nullable String subscription, long offset, int limit) {
        return of(subscription)
                .map(this::describe)
                .sorted(Comparator.comparing(Waiting::isUntriedSchedule))
                .skip(offset)
                .limit(limit)
                .toList();
    }

    @Override
    public long count(@Nullable String subscription) {
        return of(subscription).count();
    }

    @Override
    public Optional<Waiting> find(long id) {
        return held.find(id).map(this::describe);
    }

    @Override
    public Optional<byte[]> body(long id, int mostBytes) {
        return held.find(id).map(row -> row.message().body()).filter(body -> body.length <= mostBytes);
    }

    @Override
    public void makeDue(long id, Instant now) {
        tables.betweenCommits(() -> {
            held.find(id)
                    .filter(row -> row.due() != null && row.due().isAfter(now))
                    .map(row -> row.message().attempts())
                    .filter(attempts -> attempts.state() == Attempts.State.WAITING)
                    .ifPresent(attempts -> held.update(id, attempts, now));
            return this;
        });
    }

    @Override
    public boolean giveUp(long id, Label label, String causeIfNone, Instant now) {
        return tables.betweenCommits(() -> {
            HeldMessage message = held.find(id).map(MemoryHeld.Row::message).orElse(null);
            if (message == null) {
                return false;
            }
            Feed feed = outbox.feed(message.feedId());
            SubscriptionSettings settings = subscriptions.settingsOf(outbox.subscriptionOf(feed.id()));
            Attempts attempts = message.attempts();
            boolean hasFailed = !attempts.cause().isEmpty() && attempts.state() != Attempts.State.RUNNING;
            deadLetters.add(
                    id,
                    label.type(),
                    label.tenant(),
                    new Inbox.GivingUp(
                            new Attempts(
                                    attempts.count(),
                                    Attempts.State.EXHAUSTED,
                                    hasFailed ? attempts.cause() : causeIfNone),
                            now,
                            OPERATOR,
                            settings.usesBroker(),
                            settings.get(Option.HOLD_AGGREGATE)
                                    && !label.aggregate().isEmpty()
                                    && feed.kind() != Feed.Kind.SCHEDULE));
            held.release(id, now);
            return true;
        });
    }

    private Stream<MemoryHeld.Row> of(@Nullable String subscription) {
        return held.all().stream()
                .filter(row -> row.letter() == null)
                .filter(row -> subscription == null
                        || subscription.equals(
                                outbox.subscriptionOf(row.message().feedId())));
    }

    private Waiting describe(MemoryHeld.Row row) {
        HeldMessage message = row.message();
        MemoryHeld.Row first = held.firstOf(message.feedId(), message.key(), 1).stream()
                .findFirst()
                .orElse(row);
        return new Waiting(
                row.id(),
                outbox.subscriptionOf(message.feedId()),
                message.messageId(),
                message.attempts(),
                row.due(),
                outbox.feed(message.feedId()).kind() == Feed.Kind.SCHEDULE,
                first.id(),
                first.letter(),
                message.body());
    }
}
