package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.Priority;
import io.protean.starter.ChaosCluster.Fault;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    private static final int COMMANDS = 50_000;
    private static final int ROUNDS_OF_FAULTS = 2;
    private static final int CALLERS = 8;
    private static final int ACCOUNTS = 200;

    /** The callers stop here even if the faults never end. */
    private static final int MOST_SENT = 20 * COMMANDS;

    /** Each has its own transaction. Sharing a request only spares two cores the cost of HTTP. */
    private static final int COMMANDS_PER_REQUEST = 10;

    private final Set<String> accepted = ConcurrentHashMap.newKeySet();
    private final Set<String> refused = ConcurrentHashMap.newKeySet();
    private final AtomicInteger sent = new AtomicInteger();
    private volatile int nextFaultAt = Integer.MAX_VALUE;
    private volatile boolean faultsAreOver;
    private volatile boolean abandoned;

    @Test
    void nothingIsLostRepeatedReorderedOrDeadLettered() throws InterruptedException {
        Servers.assumeEmbedded();
        try (ChaosCluster cluster = new ChaosCluster()) {
            cluster.start();
            for (int account = 0; account < ACCOUNTS; account++) {
                assertThat(cluster.http(account % ChaosCluster.NODES)
                                .post("/accounts/a" + account, "")
                                .statusCode())
                        .isEqualTo(200);
            }

            CompletableFuture<?> callers = Threads.start(() -> {
                Threads.inParallel(CALLERS, caller -> call(cluster, new Random(SEED * 1000 + caller)));
                return null;
            });
            try {
                inflictFaults(cluster, callers);
                nextFaultAt = Integer.MAX_VALUE;
                faultsAreOver = true;
                callers.get();
            } catch (ExecutionException e) {
                throw new AssertionError(e);
            } finally {
                abandoned = true;
            }

            verify(cluster);
        }
    }

    private void call(ChaosCluster cluster, Random random) {
        while (!abandoned && !(faultsAreOver && accepted.size() >= COMMANDS) && sent.get() < MOST_SENT) {
            if (accepted.size() > nextFaultAt) {
                // A fault is still under way. Traffic goes on, but leaves a restarting JVM the processor time that it
                // needs.
                LockSupport.parkNanos(1_000_000_000);
            }
            List<String> notes = Stream.generate(() -> "n" + sent.incrementAndGet())
                    .limit(COMMANDS_PER_REQUEST)
                    .toList();
            String lines = notes.stream()
                    .map(note -> command(random.nextInt(ACCOUNTS), note))
                    .collect(Collectors.joining("\n"));
            try {
                HttpResponse<String> response =
                        cluster.http(random.nextInt(ChaosCluster.NODES)).post("/deposits", lines);
                if (response.statusCode() == 200) {
                    Iterator<String> answers = response.body().lines().iterator();
                    notes.forEach(note -> (answers.next().equals("200") ? accepted : refused).add(note));
                    continue;
                }
            } catch (UncheckedIOException noAnswer) {
                // Each command may or may not have committed. Either is right, as long as all agree.
            }
            LockSupport.parkNanos(50_000_000);
        }
    }

    /** Order holds within a lane, so each account keeps to one. */
    private static String command(int account, String note) {
        return "a" + account + " " + (account % 10 == 0 ? Priority.LOW : Priority.NORMAL).value() + " " + note;
    }

    private void inflictFaults(ChaosCluster cluster, CompletableFuture<?> callers) throws InterruptedException {
        Random random = new Random(SEED);
        List<Fault> faults = new ArrayList<>();
        IntStream.range(0, ROUNDS_OF_FAULTS).forEach(round -> faults.addAll(List.of(Fault.values())));
        Collections.shuffle(faults, random);
        int spacing = COMMANDS / (faults.size() + 1);
        for (int i = 0; i < faults.size(); i++) {
            int due = Math.max(accepted.size() + 500, (i + 1) * spacing);
            nextFaultAt = due + spacing / 4;
            App.eventually()
                    .atMost(Duration.ofMinutes(2))
                    .failFast(callers::isDone)
                    .until(() -> accepted.size() >= due);
            int node = random.nextInt(ChaosCluster.NODES);
            System.out.printf(
                    "%s after %d commands: %s (node %d)%n", Instant.now(), accepted.size(), faults.get(i), node);
            cluster.inflict(faults.get(i), node);
        }
    }

    private void verify(ChaosCluster cluster) {
        JdbcClient sql = cluster.sql();
        ToLongFunction<String> count = from ->
                sql.sql("select count(*) from " + from).query(Long.class).single();
        App.eventually()
                .atMost(Duration.ofMinutes(4))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> count.applyAsLong(App.BACKLOG) == 0);
        Set<String> journalled =
                sql.sql("select note from journal_entry").query(String.class).set();
        Set<String> logged = sql.sql(
                        "select body::json #>> '{data,note}' from protean_system.message_log where kind = 'EVENT'")
                .query(String.class)
                .set();

        Map<String, Long> findings = new LinkedHashMap<>();
        findings.put(
                "accepted and lost",
                accepted.stream().filter(note -> !journalled.contains(note)).count());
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
        findings.put("dead letters", count.applyAsLong("protean_system.dead_letters"));
        System.out.printf(
                "%s seed %d: %d sent, %d accepted, %d refused, %d committed; %s%n",
                Instant.now(), SEED, sent.get(), accepted.size(), refused.size(), logged.size(), findings);

        assertThat(accepted).hasSizeGreaterThanOrEqualTo(COMMANDS);
        assertThat(findings)
                .allSatisfy((finding, number) -> assertThat(number).as(finding).isZero());
        assertThat(cluster.allNodesAreAlive()).isTrue();
    }
}
