package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.museum.Columns;
import com.example.museum.Exhibit;
import com.example.museum.Hierarchies;
import com.example.museum.MuseumApplication;
import com.example.museum.OneWay;
import com.example.museum.Tuned;
import com.example.museum.TwoWay;
import com.example.museum.Values;
import com.zaxxer.hikari.HikariDataSource;
import io.protean.internal.support.structure.GraphWalk;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.jpa.EntityManagerFactoryBuilder;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Makes the same random calls on an aggregate and on its plain twin: the same class in a second database, under an entity manager
 * factory that the framework knows nothing of. The rows must be equal, each change must move the version, and each event
 * must arrive once. {@code -Dprotean.test.seed} and {@code -Dprotean.test.rounds} choose other calls, and more of them.
 */
@Servers.Needed
@Tag("slow")
class JpaDifferentialTest {

    private static final long SEED = Long.getLong("protean.test.seed", 1);
    private static final int ROUNDS = Integer.getInteger("protean.test.rounds", 40);
    private static final Map<String, String> SETTINGS =
            Map.of("hibernate.hbm2ddl.auto", "create", "hibernate.jdbc.batch_size", SEED % 2 == 0 ? "0" : "20");

    private static App app;
    private static HikariDataSource twinsDatabase;
    private static Side ours;
    private static Side twins;

    private record Side(
            EntityManagerFactory factory, EntityManager entities, TransactionTemplate transactions, JdbcClient sql) {

        static Side of(JpaTransactionManager manager) {
            return new Side(
                    manager.getEntityManagerFactory(),
                    SharedEntityManagerCreator.createSharedEntityManager(manager.getEntityManagerFactory()),
                    new TransactionTemplate(manager),
                    JdbcClient.create(manager.getDataSource()));
        }

        /** All rows but the framework's, without what the root's extra updates are meant to change. */
        List<String> rows() {
            String tables = sql.sql("""
                            select string_agg(format('select %L || (to_jsonb(t) - ''{version,lock_no,touched_at}''::text[])::text from %I t',
                                                     tablename, tablename), ' union all ')
                            from pg_tables where schemaname = 'public'
                            """).query(String.class).single();
            return sql.sql(tables + " order by 1").query(String.class).list();
        }

        /** A transaction that one side refuses half-way has used other numbers there. */
        void restartSequencesAt(long next) {
            sql.sql("select setval(format('%I', sequencename), ?) from pg_sequences where schemaname = 'public'")
                    .param(next)
                    .query(row -> {});
        }

        <E extends Exhibit> E wholeCopy(Class<E> type, Object id) {
            return transactions.execute(status -> {
                status.setRollbackOnly();
                E copy = entities.find(type, id);
                GraphWalk.walk(copy, (part, path) -> {
                    Hibernate.initialize(part);
                    return Hibernate.unproxy(part);
                });
                return copy;
            });
        }
    }

    @BeforeAll
    static void start() {
        app = App.start(
                List.of(MuseumApplication.class),
                Servers.shared().postgres.newDatabase(),
                Stream.concat(
                                Stream.of("spring.application.name=museum", "spring.flyway.enabled=false"),
                                SETTINGS.entrySet().stream().map(setting -> "spring.jpa.properties." + setting))
                        .toArray(String[]::new));
        ours = Side.of(app.bean(JpaTransactionManager.class));

        twinsDatabase = new HikariDataSource();
        twinsDatabase.setDataSource(Servers.dataSource(Servers.shared().postgres.newDatabase()));
        twinsDatabase.setMaximumPoolSize(2);
        LocalContainerEntityManagerFactoryBean plain = app.bean(EntityManagerFactoryBuilder.class)
                .dataSource(twinsDatabase)
                .packages(MuseumApplication.class)
                .properties(SETTINGS)
                .build();
        plain.afterPropertiesSet();
        twins = Side.of(new JpaTransactionManager(plain.getObject()));
    }

    @AfterAll
    static void stop() {
        twins.factory().close();
        twinsDatabase.close();
        app.close();
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                Columns.class,
                Values.class,
                TwoWay.class,
                OneWay.class,
                Tuned.class,
                Hierarchies.Portrait.class,
                Hierarchies.Bust.class,
                Hierarchies.Ducat.class,
                Hierarchies.Vase.class
            })
    <E extends Exhibit> void anAggregateIsStoredAsItsPlainTwinIsWithItsVersionAndEvents(Class<E> type) {
        Random seeds = new Random(SEED * 31 + type.getName().hashCode());
        int rounds = type.getEnclosingClass() == null ? ROUNDS : ROUNDS / 3;
        Object id = null;
        int committed = 0;
        for (Side side : List.of(ours, twins)) {
            side.sql()
                    .sql(side.sql()
                            .sql("select 'truncate ' || string_agg(format('%I', tablename), ', ') from pg_tables"
                                    + " where schemaname = 'public'")
                            .query(String.class)
                            .single())
                    .update();
        }
        for (int round = 1; round <= rounds; round++) {
            Round<E> next = new Round<>(type, id, round, seeds.nextLong());
            if (next.play()) {
                committed++;
                id = next.script.hasDeleted() ? null : next.id;
            }
        }
        assertThat(committed).as("transactions that committed").isGreaterThan(rounds * 3 / 4);
    }

    /** One transaction on each side. */
    private static final class Round<E extends Exhibit> {
        final Class<E> type;
        final Object storedId;
        final int number;
        final JpaScript<E> script;
        final long seed;
        final String words;
        Object id;

        Round(Class<E> type, Object storedId, int number, long seed) {
            this.type = type;
            this.storedId = storedId;
            this.number = number;
            this.script = new JpaScript<>(ours.entities(), type, seed);
            this.seed = seed;
            this.words = "w" + Long.toHexString(seed) + "-";
        }

        boolean play() {
            if (catchThrowable(() -> run(twins, new JpaScript<>(twins.entities(), type, seed), false)) != null) {
                // Hibernate itself refuses these calls.
                return false;
            }
            List<String> before = ours.rows();
            long versionBefore =
                    storedId == null ? -1 : ours.wholeCopy(type, storedId).getVersion();

            Throwable failure = catchThrowable(() -> run(ours, script, true));

            if (failure == null) {
                run(twins, new JpaScript<>(twins.entities(), type, seed), true);
            } else {
                assertThat(failure).as("%s", script).hasStackTraceContaining("Flush first");
                assertThat(script.hasLetGoOfEvents()).as("%s", script).isTrue();
            }
            List<String> after = ours.rows();
            assertThat(after).as("%s", script).containsExactlyInAnyOrderElementsOf(twins.rows());
            List<String> events = failure == null ? script.expectedEvents() : List.of();
            assertThat(loggedWords()).as("%s", script).containsExactlyElementsOf(events);
            if (failure == null && !script.hasDeleted() && (!events.isEmpty() || hasChanged(before, after))) {
                assertThat(ours.wholeCopy(type, id).getVersion())
                        .as("%s", script)
                        .isGreaterThan(versionBefore);
            }
            return failure == null;
        }

        private void run(Side side, JpaScript<E> calls, boolean commit) {
            side.restartSequencesAt(100L * number);
            E copy = storedId == null ? null : side.wholeCopy(type, storedId);
            side.transactions().executeWithoutResult(status -> {
                if (storedId == null) {
                    id = calls.create(number);
                } else {
                    id = storedId;
                    calls.edit(storedId, copy);
                }
                if (!commit) {
                    side.entities().flush();
                    status.setRollbackOnly();
                }
            });
        }

        /** A frame that was inserted at once, and whose root was then cleared away, belongs to no aggregate. */
        private static boolean hasChanged(List<String> before, List<String> after) {
            return !after.containsAll(before)
                    || after.stream().anyMatch(row -> !before.contains(row) && !row.startsWith("frame"));
        }

        private List<String> loggedWords() {
            return app.sql()
                    .sql("select body::jsonb #>> '{data,word}' from protean_system.messages"
                            + " where type like '%Changed.v1' and strpos(body, ?) > 0 order by position")
                    .param(words)
                    .query(String.class)
                    .list();
        }
    }
}
