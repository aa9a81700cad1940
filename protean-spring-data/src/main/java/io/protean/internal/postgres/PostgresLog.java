package io.protean.internal.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.internal.message.Destination;
import io.protean.internal.message.Message;
import io.protean.internal.message.MessageLog;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Appends a transaction's messages and outbox rows in one statement, whatever their number. */
final class PostgresLog implements MessageLog {

    private static final String APPEND = """
            with message as materialized (
                select nextval('${schema}.message_log_position_seq') as position, m.*
                from unnest(?::uuid[], ?::timestamptz[], ?::text[], ?::text[], ?::text[], ?::text[], ?::text[])
                    with ordinality m (id, created_at, kind, type, stream, correlation_id, body, n)),
            logged as (
                insert into ${schema}.message_log (position, id, created_at, kind, type, stream, correlation_id, body)
                select position, id, created_at, kind, type, stream, correlation_id, body from message)
            insert into ${schema}.outbox (message, backfill, broker, category, stream)
            select message.position, d.stream <> d.category, d.broker, d.category, d.stream
            from unnest(?::bigint[], ?::text[], ?::text[], ?::text[]) d (n, broker, category, stream) join message using (n)
            """;

    private final Sql transactional;
    private final Sql autonomous;

    /** An outbox row, with the place of its message in the statement, from 1. */
    private record Row(long messageNumber, Destination destination) {}

    PostgresLog(Sql transactional, Sql autonomous) {
        this.transactional = transactional;
        this.autonomous = autonomous;
    }

    @Override
    public void append(List<Message> messages) {
        List<Row> rows = new ArrayList<>();
        for (int i = 0; i < messages.size(); i++) {
            Message message = messages.get(i);
            for (Destination destination : message.destinations()) {
                rows.add(new Row(i + 1, destination));
            }
        }
        transactional
                .of(
                        APPEND,
                        column(messages, message -> message.metadata().id()),
                        column(messages, message -> message.metadata().time().toString()),
                        column(messages, message -> message.type().kind().name()),
                        column(messages, message -> message.metadata().type()),
                        column(messages, message -> message.metadata().stream()),
                        column(messages, message -> message.metadata().correlationId()),
                        column(messages, message -> new String(message.body(), UTF_8)),
                        rows.stream().mapToLong(Row::messageNumber).toArray(),
                        column(rows, row -> row.destination().broker()),
                        column(rows, row -> row.destination().category()),
                        column(rows, row -> row.destination().stream()))
                .update();
    }

    @Override
    public void ping() {
        autonomous.call("select from ${schema}.message_log limit 0");
    }

    private static <T> String[] column(List<T> rows, Function<T, @Nullable String> value) {
        return rows.stream().map(value).toArray(String[]::new);
    }
}
