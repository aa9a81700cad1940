package io.protean.internal.memory;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.handling.history.HistoryStore;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.support.context.Tenants;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The history in memory. Every read looks through the log. */
record MemoryHistory(MemoryLog log) implements HistoryStore {
    @Override
    public List<Row> read(Filter filter, @Nullable Long past, long offset, int limit) {
        return matches(filter, past)
                .skip(offset)
                .limit(limit)
                .mapToObj(this::rowAt)
                .toList();
    }

    @Override
    public long count(Filter filter) {
        return matches(filter, null).count();
    }

    @Override
    public List<Link> links(String correlationId, @Nullable String tenant, int limit) {
        return matches(
                        new Filter(By.CORRELATION, correlationId, tenant, Set.of(MessageType.Kind.values()), false),
                        null)
                .limit(limit)
                .mapToObj(position -> {
                    MessageMetadata metadata = log.at(position).metadata();
                    return new Link(position, metadata.id(), metadata.causationId());
                })
                .toList();
    }

    @Override
    public List<Row> at(List<Long> positions) {
        return positions.stream().map(this::rowAt).toList();
    }

    private LongStream matches(Filter filter, @Nullable Long past) {
        long size = log.size();
        long step = filter.newestFirst() ? -1 : 1;
        long before = requireNonNullElse(past, filter.newestFirst() ? size + 1 : 0);
        return LongStream.iterate(
                        before + step, position -> position >= 1 && position <= size, position -> position + step)
                .filter(position -> admits(filter, log.at(position)));
    }

    private static boolean admits(Filter filter, Message message) {
        return filter.kinds().contains(message.type().kind())
                && (Tenants.ALL.equals(filter.tenant())
                        || Objects.equals(filter.tenant(), message.metadata().tenant()))
                && (filter.by() == By.AGGREGATE
                        ? message.histories().contains(filter.value())
                        : filter.value().equals(message.metadata().correlationId()));
    }

    private Row rowAt(long position) {
        Message message = log.at(position);
        return new Row(position, message.type().kind(), message.body());
    }
}
