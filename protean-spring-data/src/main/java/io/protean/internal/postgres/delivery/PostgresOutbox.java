package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.postgres.connection.Sql;
import io.protean.internal.support.logging.Channel;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;

/** The outbox in PostgreSQL. The statements that need a lock or a pinned plan are functions in the schema. */
public final class PostgresOutbox implements Outbox {

    /** Takes a stream's id and a timeline. */
    static final String ON_TIMELINE = "exists (select from ${schema}.stream_states where id = ? and timeline = ?)";

    private static final String STREAMS = """
        select *, (select ${schema}.incarnation()) from ${schema}.stream_states
        where broker = ? and (starts_with(name, ? || '::') or subscriptions && array(select ${schema}.subscriptions_of(?)))
        """;

    private final Sql sql;
    private final String domain;
    private final Numbering numbering;

    public PostgresOutbox(Sql autonomous, String domain) {
        this.domain = domain;
        this.sql = autonomous;
        this.numbering = new Numbering(autonomous);
    }

    @Override
    public List<Numbered> number(String broker, int max, int maxBackfill) {
        return numbering.run(broker, max, maxBackfill, false);
    }

    @Override
    public List<Numbered> numberAndRead(String broker, int max, int maxBackfill) {
        return numbering.run(broker, max, maxBackfill, true);
    }

    @Override
    public List<OutboxStream> streams(String broker) {
        return sql.of(STREAMS, broker, domain, domain)
                .query((row, number) -> numbering.remember(row))
                .list();
    }

    @Override
    public long head(int streamId) {
        return sql.of("select head from ${schema}.streams where id = ?", streamId)
                .query(Long.class)
                .single();
    }

    @Override
    public List<Entry> read(int streamId, long from, long through) {
        return sql.of("select * from ${schema}.read_stream(?, ?, ?, ?)", streamId, from, through, Sql.BATCH_BYTES)
                .query(PostgresOutbox::entry)
                .list();
    }

    @Override
    public List<Entry> read(OutboxStream stream, long from, long through) {
        return sql.of(
                        "select * from ${schema}.read_stream(?, ?, ?, ?) where " + ON_TIMELINE,
                        stream.id(),
                        from,
                        through,
                        Sql.BATCH_BYTES,
                        stream.id(),
                        stream.timeline())
                .query(PostgresOutbox::entry)
                .list();
    }

    @Override
    public void markPublished(OutboxStream stream, long position) {
        sql.of(
                        "update ${schema}.streams set published = least(head, greatest(published, ?)) where id = ? and "
                                + ON_TIMELINE,
                        position,
                        stream.id(),
                        stream.id(),
                        stream.timeline())
                .update();
    }

    @Override
    public void startOver() {
        sql.of("update ${schema}.restore_marker set only_row = true").update();
    }

    @Override
    public boolean prune(Instant unreadBefore, int max) {
        sql.call("select ${schema}.settle_streams(?, ?)", unreadBefore, max);
        long removed = sql.of("select ${schema}.prune_entries(?)", max)
                .query(Long.class)
                .single();
        if (removed > 0) {
            // No event is ever given up on before it has been published.
            Channel.OUTBOX
                    .info("outbox.cleanup_completed")
                    .with("total", removed)
                    .with("published", removed)
                    .with("abandoned", 0)
                    .log();
        }
        return removed >= max;
    }

    private static Entry entry(ResultSet row, int number) throws SQLException {
        return new Entry(row.getLong("stream_position"), row.getString("message_id"), row.getBytes("body"));
    }
}
