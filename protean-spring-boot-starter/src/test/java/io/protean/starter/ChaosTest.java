package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.SubscriptionType;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Sends commands through three replicas while everything fails in turn, and then holds the database to what the callers
 * were told. The seed fixes the faults, their victims and the commands; {@code -Dprotean.test.seed} chooses another.
 * {@code -Dprotean.test.commands} sets the length of the run over Redis.
 */
@Tag("chaos")
@Tag("chaos-only")
@Timeout(value = 3, unit = TimeUnit.HOURS)
class ChaosTest {

    private static final long SEED = Long.getLong("protean.test.seed", 1);
    private static final int COMMANDS = Integer.getInteger("protean.test.commands", 50_000);
    private static final int CALLERS = 8;

    private static final String UNFINISHED = """
            select (select count(*) from %s) + (select count(*) from protean_system.dead_letters)
                + (select count(*) from protean_system.erasures where finished_at is null)
            """.formatted(App.BACKLOG);

    private final Random random = new Random(SEED);

    @Test
    void overRedisNothingIsLostRepeatedOrReordered() throws InterruptedException, IOException {
        Servers.assumeEmbedded();
        List<ChaosFault> faults = new ArrayList<>(ChaosFault.ROLLING_UPGRADE);
        faults.addAll(ChaosFault.inRounds(ChaosFault.REPEATABLE, 2 + COMMANDS / 500_000, random));
        try (ChaosCluster cluster = new ChaosCluster(SubscriptionType.STREAM)) {
            cluster.startOn(new FirstRelease());
            run(cluster, COMMANDS, faults);
        }
    }

    @Test
    void withNoRedisNothingIsLostRepeatedOrReordered() throws InterruptedException, IOException {
        Servers.assumeEmbedded();
        Set<ChaosFault> faults = EnumSet.of(
                ChaosFault.KILL_NODE,
                ChaosFault.FREEZE_NODE,
                ChaosFault.CRASH_POSTGRES,
                ChaosFault.RESTORE_POSTGRES,
                ChaosFault.PARTNER_OUTAGE,
                ChaosFault.REBUILD,
                ChaosFault.ERASE);
        try (ChaosCluster cluster = new ChaosCluster(SubscriptionType.EVENT_STORE)) {
            cluster.start();
            run(cluster, 5_000, ChaosFault.inRounds(faults, 1, random));
        }
    }

    private void run(ChaosCluster cluster, int commands, List<ChaosFault> faults)
            throws InterruptedException, IOException {
        for (int account = 0; account < ChaosCallers.ACCOUNTS; account++) {
            assertThat(cluster.post(account % ChaosCluster.NODES, "/accounts/a" + account, ""))
                    .isTrue();
        }
        ChaosCallers callers = new ChaosCallers(cluster, commands);
        CompletableFuture<?> calling = Threads.start(() -> {
            Threads.inParallel(CALLERS, caller -> callers.call(new Random(SEED * 1000 + caller)));
            return null;
        });
        ChaosGuests guests = new ChaosGuests(cluster, new Random(SEED));
        try (ChaosOperator operator = new ChaosOperator(cluster)) {
            try (guests) {
                int spacing = commands / (faults.size() + 1);
                for (int i = 0; i < faults.size(); i++) {
                    int due = Math.max(callers.accepted.size() + 500, (i + 1) * spacing);
                    callers.nextFaultAt = due + spacing / 4;
                    App.eventually()
                            .atMost(Duration.ofSeconds(120 + spacing / 50))
                            .failFast(calling::isDone)
                            .until(() -> callers.accepted.size() >= due);
                    int node = random.nextInt(ChaosCluster.NODES);
                    System.out.printf(
                            "%s after %d commands: %s%n", Instant.now(), callers.accepted.size(), faults.get(i));
                    cluster.inflict(faults.get(i), node, guests);
                }
                callers.nextFaultAt = Integer.MAX_VALUE;
                callers.faultsAreOver = true;
                calling.join();
            }
            awaitFinished(cluster, commands);
            verify(cluster, callers, guests);
            assertThat(operator.letters).as("dead letters that were replayed").isNotEmpty();
            assertThat(operator.unexplained).isEmpty();
        } finally {
            callers.abandoned = true;
        }
        assertThat(callers.accepted.size()).isGreaterThanOrEqualTo(commands);
    }

    private static void awaitFinished(ChaosCluster cluster, int commands) {
        System.out.printf("%s the callers have stopped%n", Instant.now());
        App.eventually()
                .atMost(Duration.ofSeconds(240 + commands / 500))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> cluster.number(UNFINISHED) == 0);
        App.eventually()
                .alias("retention of both commands and events")
                .until(() -> cluster.number("select count(distinct kind) from protean_system.removed_messages") == 2);
    }

    private static void verify(ChaosCluster cluster, ChaosCallers callers, ChaosGuests guests) {
        Map<String, Long> findings = new ChaosFindings(cluster, callers, guests).counts();
        System.out.printf(
                "%s seed %d: %d deposits sent, %d accepted, %d refused, %d repeated by key, %d stays accepted, %d undone by restores; %s%n",
                Instant.now(),
                SEED,
                callers.sent.get(),
                callers.accepted.size(),
                callers.refused.size(),
                callers.repeated.get(),
                guests.accepted.size(),
                cluster.undone.size(),
                findings);

        assertThat(cluster.undone).isNotEmpty();
        assertThat(callers.repeated).hasPositiveValue();
        assertThat(findings)
                .allSatisfy((finding, number) -> assertThat(number).as(finding).isZero());
        assertThat(cluster.allNodesAreAlive()).isTrue();
    }
}
