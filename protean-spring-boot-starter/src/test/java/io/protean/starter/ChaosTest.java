package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.SubscriptionType;
import io.protean.starter.ChaosCluster.Fault;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Sends commands through three replicas while everything fails in turn, and then holds the database to what the callers
 * were told. The seed fixes the faults, their victims and the commands; {@code -Dprotean.test.seed} chooses another.
 */
@Tag("chaos")
@Tag("chaos-only")
@Timeout(value = 20, unit = TimeUnit.MINUTES)
class ChaosTest {

    private static final long SEED = Long.getLong("protean.test.seed", 1);
    private static final int CALLERS = 8;

    @Test
    void overRedisNothingIsLostRepeatedOrReordered() throws InterruptedException, IOException {
        run(SubscriptionType.STREAM, 50_000, List.of(Fault.values()), 2);
    }

    @Test
    void withNoRedisNothingIsLostRepeatedOrReordered() throws InterruptedException, IOException {
        run(
                SubscriptionType.EVENT_STORE,
                5_000,
                List.of(
                        Fault.KILL_NODE,
                        Fault.FREEZE_NODE,
                        Fault.CRASH_POSTGRES,
                        Fault.RESTORE_POSTGRES,
                        Fault.PARTNER_OUTAGE),
                1);
    }

    private static void run(SubscriptionType type, int commands, List<Fault> kinds, int rounds)
            throws InterruptedException, IOException {
        Servers.assumeEmbedded();
        try (ChaosCluster cluster = new ChaosCluster(type)) {
            cluster.start();
            for (int account = 0; account < ChaosCallers.ACCOUNTS; account++) {
                assertThat(cluster.http(account % ChaosCluster.NODES)
                                .post("/accounts/a" + account, "")
                                .statusCode())
                        .isEqualTo(200);
            }

            ChaosCallers callers = new ChaosCallers(cluster, commands);
            CompletableFuture<?> calling = Threads.start(() -> {
                Threads.inParallel(CALLERS, caller -> callers.call(new Random(SEED * 1000 + caller)));
                return null;
            });
            List<Fault> faults = new ArrayList<>();
            IntStream.range(0, rounds).forEach(round -> faults.addAll(kinds));
            try (ChaosOperator operator = new ChaosOperator(cluster)) {
                inflict(faults, commands / (faults.size() + 1), cluster, callers, calling);
                callers.nextFaultAt = Integer.MAX_VALUE;
                callers.faultsAreOver = true;
                calling.get();
                verify(cluster, callers);
                assertThat(operator.letters)
                        .as("dead letters that were replayed")
                        .isNotEmpty();
                assertThat(operator.unexplained).isEmpty();
            } catch (ExecutionException e) {
                throw new AssertionError(e);
            } finally {
                callers.abandoned = true;
            }
            assertThat(callers.accepted).hasSizeGreaterThanOrEqualTo(commands);
        }
    }

    private static void inflict(
            List<Fault> faults, int spacing, ChaosCluster cluster, ChaosCallers callers, CompletableFuture<?> calling)
            throws InterruptedException, IOException {
        Random random = new Random(SEED);
        Collections.shuffle(faults, random);
        for (int i = 0; i < faults.size(); i++) {
            int due = Math.max(callers.accepted.size() + 500, (i + 1) * spacing);
            callers.nextFaultAt = due + spacing / 4;
            App.eventually()
                    .atMost(Duration.ofMinutes(2))
                    .failFast(calling::isDone)
                    .until(() -> callers.accepted.size() >= due);
            int node = random.nextInt(ChaosCluster.NODES);
            System.out.printf(
                    "%s after %d commands: %s (node %d)%n",
                    Instant.now(), callers.accepted.size(), faults.get(i), node);
            cluster.inflict(faults.get(i), node);
        }
    }

    private static void verify(ChaosCluster cluster, ChaosCallers callers) {
        Set<String> accepted = callers.accepted;
        Set<String> refused = callers.refused;
        JdbcClient sql = cluster.sql();
        ToLongFunction<String> count = from ->
                sql.sql("select count(*) from " + from).query(Long.class).single();
        App.eventually()
                .atMost(Duration.ofMinutes(4))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> count.applyAsLong("(select from " + App.BACKLOG
                                + " union all select from protean_system.dead_letters) rest")
                        == 0);
        Set<String> journalled =
                sql.sql("select note from journal_entry").query(String.class).set();
        Set<String> logged = sql.sql(
                        "select body::json #>> '{data,note}' from protean_system.messages where type = 'Ledger.Deposited.v1'")
                .query(String.class)
                .set();

        Map<String, Long> findings = new LinkedHashMap<>();
        findings.put(
                "accepted and lost",
                accepted.stream()
                        .filter(note -> !journalled.contains(note) && !cluster.undone.contains(note))
                        .count());
        findings.put(
                "committed and lost",
                logged.stream().filter(note -> !journalled.contains(note)).count());
        findings.put(
                "applied though refused or never committed",
                journalled.stream()
                        .filter(note -> refused.contains(note) || !logged.contains(note))
                        .count());
        findings.put("applied twice", count.applyAsLong("journal_entry") - journalled.size());
        findings.put("out of order", count.applyAsLong("""
                (select aggregate_version, row_number() over (partition by account order by id) as turn from journal_entry) j
                where aggregate_version <> turn
                """));
        findings.put(
                "wrong totals",
                count.applyAsLong("account a left join tally t using (id) where a.balance <> coalesce(t.total, 0)"));
        List<String> rung = sql.sql(
                        "select body::json #>> '{data,alarm}' from protean_system.messages where type = 'Ledger.Rung.v1'")
                .query(String.class)
                .list();
        Set<String> alarms = logged.stream().filter(note -> note.endsWith("!")).collect(Collectors.toSet());
        findings.put(
                "timeouts lost",
                alarms.stream().filter(alarm -> !rung.contains(alarm)).count());
        findings.put(
                "timeouts fired twice or though cancelled",
                rung.size() - alarms.stream().filter(rung::contains).count());
        findings.put(
                "decided on a wrong replay",
                count.applyAsLong(
                        "protean_system.messages where stream_version + 1 <> (body::json #>> '{data,rings}')::bigint and stream_version is not null"));
        findings.put("left waiting", count.applyAsLong("protean_system.held_messages where due_at is null"));
        System.out.printf(
                "%s seed %d: %d sent, %d accepted, %d refused, %d committed, %d repeated by key, %d timeouts; %s%n",
                Instant.now(),
                SEED,
                callers.sent.get(),
                accepted.size(),
                refused.size(),
                logged.size(),
                callers.repeated.get(),
                alarms.size(),
                findings);

        assertThat(alarms).isNotEmpty();
        assertThat(cluster.undone).isNotEmpty();
        assertThat(callers.repeated).hasPositiveValue();
        assertThat(findings)
                .allSatisfy((finding, number) -> assertThat(number).as(finding).isZero());
        assertThat(cluster.allNodesAreAlive()).isTrue();
    }
}
