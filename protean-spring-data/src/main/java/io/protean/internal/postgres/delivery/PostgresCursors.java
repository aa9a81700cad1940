package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.topic.Cursors;
import io.protean.internal.postgres.connection.Sql;
import io.protean.spi.TopicReader;
import java.util.List;

/** The subscribers' places in their topics, in PostgreSQL. */
public record PostgresCursors(Sql sql) implements Cursors {

    private static final String READ = """
            select c.* from ${schema}.cursors c join ${schema}.feeds f on f.id = c.feed_id
                 join ${schema}.streams s on s.id = f.stream_id
            where f.subscription = ? and s.broker = ? and s.name = ? and s.is_foreign
            order by c.partition
            """;

    @Override
    public List<TopicReader.Position> of(String subscription, String broker, String topic) {
        return sql.of(READ, subscription, broker, topic)
                .query((row, number) -> new TopicReader.Position(
                        row.getInt("partition"), row.getLong("next_offset"), row.getString("generation")))
                .list();
    }

    @Override
    public void save(Lease lease, Feed feed, List<TopicReader.Position> positions) {
        PostgresInbox.fenced(
                lease,
                () -> sql.of(
                                "select ${schema}.save_cursors(?, ?, ?, ?, ?, ?)",
                                lease.id(),
                                lease.epoch(),
                                feed.id(),
                                positions.stream()
                                        .mapToInt(TopicReader.Position::partition)
                                        .toArray(),
                                positions.stream()
                                        .mapToLong(TopicReader.Position::offset)
                                        .toArray(),
                                positions.stream()
                                        .map(TopicReader.Position::generation)
                                        .toArray(String[]::new))
                        .query()
                        .singleRow());
    }
}
