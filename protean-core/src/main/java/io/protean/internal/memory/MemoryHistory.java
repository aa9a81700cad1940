package io.protean.internal.memory;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.handling.history.HistoryStore;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Message;
import io.protean.internal.support.context.Tenants;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The history in memory. Every read looks through the log. */
record MemoryHistory(MemoryLog log) implements HistoryStore {

    private record Logged(long position, Message message) {
        Row asRow() {
            return new Row(position, message.type().kind(), message.body());
        }
    }

    @Override
    public List<Row> read(Filter filter, @Nullable Long past, long offset, int limit) {
        return matches(filter, past)
                .skip(offset)
                .limit(limit)
                .map(Logged::asRow)
                .toList();
    }

    @Override
    public long count(Filter filter) {
        return matches(filter, null).count();
    }

    @Override
    public Optional<Instant> removedThrough(Filter filter) {
        String category = filter.category();
        return log.removedThrough(removed ->
                filter.kinds().contains(removed.kind()) && (category == null || category.equals(removed.category())));
    }

    @Override
    public List<Link> links(String correlationId, @Nullable String tenant, int limit) {
        return matches(
                        new Filter(By.CORRELATION, correlationId, tenant, Set.of(MessageType.Kind.values()), false),
                        null)
                .limit(limit)
                .map(logged -> new Link(
                        logged.position(),
                        logged.message().metadata().id(),
                        logged.message().metadata().causationId()))
                .toList();
    }

    @Override
    public List<Row> at(List<Long> positions) {
        return positions.stream().flatMap(this::loggedAt).map(Logged::asRow).toList();
    }

    private Stream<Logged> matches(Filter filter, @Nullable Long past) {
        long last = log.lastPosition();
        long step = filter.newestFirst() ? -1 : 1;
        long before = requireNonNullElse(past, filter.newestFirst() ? last + 1 : 0);
        return Stream.iterate(before + step, position -> position >= 1 && position <= last, position -> position + step)
                .flatMap(this::loggedAt)
                .filter(logged -> admits(filter, logged.message()));
    }

    private static boolean admits(Filter filter, Message message) {
        return filter.kinds().contains(message.type().kind())
                && (Tenants.ALL.equals(filter.tenant())
                        || Objects.equals(filter.tenant(), message.metadata().tenant()))
                && (filter.by() == By.AGGREGATE
                        ? message.histories().contains(filter.value())
                        : filter.value().equals(message.metadata().correlationId()));
    }

    private Stream<Logged> loggedAt(long position) {
        return Stream.ofNullable(log.at(position)).map(message -> new Logged(position, message));
    }
}
