package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.projection.HandledEvents;
import io.protean.internal.model.message.LoggedEvent;
import io.protean.internal.model.message.OrderingKey;
import io.protean.internal.postgres.connection.Sql;
import java.util.List;
import java.util.stream.Stream;

/** Follows events through the outbox, the streams and the inbox, in one snapshot. */
public record PostgresHandledEvents(Sql sql) implements HandledEvents {
    @Override
    public Outcome outcomeOf(String subscription, List<LoggedEvent> events) {
        return Outcome.valueOf(sql.of(
                        "select ${schema}.outcome_of(?, ?, ?, ?)",
                        subscription,
                        events.stream().mapToLong(LoggedEvent::position).toArray(),
                        events.stream().map(event -> event.metadata().id()).toArray(String[]::new),
                        events.stream()
                                // An aggregate that the tenants share has a key without theirs.
                                .flatMap(event -> Stream.of(
                                        event.metadata().stream(),
                                        event.metadata().storedStream()))
                                .mapToLong(OrderingKey::of)
                                .toArray())
                .query(String.class)
                .single());
    }

    @Override
    public long endOfLog() {
        return sql.of("select ${schema}.end_of_log()").query(Long.class).single();
    }

    @Override
    public Outcome outcomeThrough(String subscription, long position) {
        return Outcome.valueOf(sql.of("select ${schema}.outcome_through(?, ?)", subscription, position)
                .query(String.class)
                .single());
    }
}
