package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.schema.SchemaMigration;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

@Servers.Needed
class OutboxSizesTest {

    private static final String FILL = """
        insert into protean_system.outbox (message, backfill, broker, category, stream)
        select n, ?, ?, 'a', case when n % 8 = 0 then 'rare' else 'common' end from generate_series(?, ?, 2) n
        """;
    private static final String SIZES =
            "select concat_ws(' ', broker, stream, events, oldest) from protean_system.outbox_sizes() order by 1";

    private final Map<String, String> servers = Servers.fresh();
    private final JdbcTemplate sql = new JdbcTemplate(Servers.dataSource(servers));

    @BeforeEach
    void migrate() {
        new SchemaMigration(Servers.dataSource(servers), new Schema("protean_system")).migrate();
    }

    @Test
    void aSmallOutboxIsCountedExactlyHoweverItsPositionsAreSpread() {
        assertThat(sql.queryForList(SIZES, String.class)).isEmpty();
        sql.update(FILL, false, "default", 2, 2);
        sql.update(FILL, false, "default", 1_000_002, 1_008_000);
        sql.update(FILL, true, "partner", 8, 8);

        assertThat(sql.queryForList(SIZES, String.class))
                .containsExactly("default common 3001 2", "default rare 1000 1000008", "partner rare 1 8");
    }

    @Test
    void aLargeOneIsEstimatedFromABoundedNumberOfRows() throws SQLException {
        sql.update(FILL, true, "default", 2, 200_000);
        try (Connection connection = Servers.dataSource(servers).getConnection()) {
            connection.setAutoCommit(false);
            JdbcTemplate sampler = new JdbcTemplate(new SingleConnectionDataSource(connection, true));

            Map<String, Object> rare =
                    sampler.queryForMap("select * from protean_system.outbox_sizes() where stream = 'rare'");

            assertThat((Long) rare.get("events")).isCloseTo(25_000, withinPercentage(5));
            assertThat(rare).containsEntry("oldest", 8L);
            assertThat(sampler.queryForObject("""
                select pg_stat_get_xact_tuples_returned('protean_system.outbox'::regclass)
                     + pg_stat_get_xact_tuples_returned('protean_system.outbox_pkey'::regclass)
                """, Long.class)).isBetween(1L, 11_000L);
        }
    }
}
