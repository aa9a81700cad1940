package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.HeldMessage;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The held messages in memory, in order for each aggregate and by the time when they are due. It takes no other lock. */
final class MemoryHeld {

    private final NavigableMap<Long, Row> rows = new TreeMap<>();
    private final Map<Aggregate, NavigableSet<Long>> byAggregate = new HashMap<>();
    private final NavigableSet<Row> byDue = new TreeSet<>(
            Comparator.<Row, Instant>comparing(row -> requireNonNull(row.due())).thenComparingLong(Row::id));
    private long lastId;

    /**
     * A held message.
     *
     * @param due null if it waits behind another, or is a dead letter
     * @param letter the dead letter whose place it keeps, if it does
     */
    record Row(
            HeldMessage message,
            @Nullable Instant due,
            @Nullable Long letter) {

        long id() {
            return message.id();
        }
    }

    private record Aggregate(int feedId, long key) {

        static Aggregate of(HeldMessage message) {
            return new Aggregate(message.feedId(), message.key());
        }
    }

    /** It gives the message its id. One that was to wait is due if what it was to wait for has gone meanwhile. */
    synchronized void add(HeldMessage message, @Nullable Instant due, Instant now) {
        put(new Row(message.with(++lastId, message.attempts()), due, null));
        wakeFirst(message, now);
    }

    /** Empty if it is gone, or has become a dead letter. */
    synchronized Optional<Row> find(long id) {
        return Optional.ofNullable(rows.get(id)).filter(row -> row.letter() == null);
    }

    synchronized void update(long id, Attempts attempts, Instant due) {
        find(id).ifPresent(row -> put(new Row(row.message().with(id, attempts), due, null)));
    }

    /** Leaves one alone that has become a dead letter. */
    synchronized void release(long id, Instant now) {
        find(id).ifPresent(row -> discard(id, now));
    }

    synchronized void keepPlaceFor(long id, long letter) {
        put(new Row(requireNonNull(rows.get(id)).message(), null, letter));
    }

    /** Has the message of a dead letter tried anew, in its place. */
    synchronized void revive(long id, Instant now) {
        Row row = rows.get(id);
        if (row != null) {
            put(new Row(row.message().with(id, Attempts.NONE), null, null));
            wakeFirst(row.message(), now);
        }
    }

    synchronized void discard(long id, Instant now) {
        Row row = rows.get(id);
        if (row != null) {
            remove(row);
            wakeFirst(row.message(), now);
        }
    }

    synchronized void rewrite(UnaryOperator<HeldMessage> change) {
        all().forEach(row -> put(new Row(change.apply(row.message()), row.due(), row.letter())));
    }

    synchronized void removeIf(Predicate<HeldMessage> condition) {
        rows.values().stream()
                .filter(row -> condition.test(row.message()))
                .toList()
                .forEach(this::remove);
    }

    /** The first rows of an aggregate, in order. */
    synchronized List<Row> firstOf(int feedId, long key, int max) {
        return idsOf(new Aggregate(feedId, key)).stream()
                .limit(max)
                .map(id -> requireNonNull(rows.get(id)))
                .toList();
    }

    /** How many messages wait behind one. */
    synchronized long behind(HeldMessage message) {
        return idsOf(Aggregate.of(message)).tailSet(message.id(), false).stream()
                .filter(id -> find(id).isPresent())
                .count();
    }

    /** The first of those that have a due time and meet a condition, soonest first. */
    synchronized List<Row> soonest(Predicate<Row> condition, int max) {
        return byDue.stream().filter(condition).limit(max).toList();
    }

    /** Oldest first, with the places of dead letters. */
    synchronized List<Row> all() {
        return List.copyOf(rows.values());
    }

    private void wakeFirst(HeldMessage ofAggregate, Instant now) {
        firstOf(ofAggregate.feedId(), ofAggregate.key(), 1).stream()
                .filter(first -> first.due() == null && first.letter() == null)
                .forEach(first -> put(new Row(first.message(), now, null)));
    }

    private void put(Row row) {
        unschedule(rows.put(row.id(), row));
        byAggregate
                .computeIfAbsent(Aggregate.of(row.message()), first -> new TreeSet<>())
                .add(row.id());
        if (row.due() != null) {
            byDue.add(row);
        }
    }

    private void remove(Row row) {
        unschedule(rows.remove(row.id()));
        byAggregate.computeIfPresent(Aggregate.of(row.message()), (aggregate, ids) -> {
            ids.remove(row.id());
            return ids.isEmpty() ? null : ids;
        });
    }

    private void unschedule(@Nullable Row row) {
        if (row != null && row.due() != null) {
            byDue.remove(row);
        }
    }

    private NavigableSet<Long> idsOf(Aggregate aggregate) {
        return byAggregate.getOrDefault(aggregate, Collections.emptyNavigableSet());
    }
}
