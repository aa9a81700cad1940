package io.protean.kafka;

import static io.protean.kafka.Replica.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.protean.test.internal.EmbeddedKafkaServer;
import io.protean.test.internal.EmbeddedPostgresServer;
import io.protean.test.internal.Http;
import io.protean.test.internal.Loopback;
import io.protean.test.internal.ServerKind;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import tools.jackson.databind.json.JsonMapper;

/**
 * Sends commands to two replicas of one service, whose events two replicas of another take from Kafka, while everything fails
 * in turn. The seed fixes the faults and their victims; {@code -Dprotean.test.seed} chooses another.
 */
@Tag("chaos")
@Tag("chaos-only")
@Timeout(value = 15, unit = TimeUnit.MINUTES)
class KafkaChaosTest {

    private static final long SEED = Long.getLong("protean.test.seed", 1);
    private static final int COMMANDS_BETWEEN_FAULTS = 500;
    private static final int CALLERS = 4;
    private static final int PAYMENTS_FOR_EACH_CALLER = 10;

    /** Longer than a lease and a turn last. */
    private static final Duration OUTAGE = Duration.ofSeconds(6);

    private enum Fault {
        KILL_PUBLISHER,
        FREEZE_PUBLISHER,
        KILL_SUBSCRIBER,
        FREEZE_SUBSCRIBER,
        RESTART_KAFKA,
        FREEZE_KAFKA,
        CRASH_POSTGRES
    }

    private final Set<String> accepted = ConcurrentHashMap.newKeySet();
    private final List<Installation> replicas = new ArrayList<>();
    private final List<Node> nodes = new ArrayList<>();
    private volatile int wanted = COMMANDS_BETWEEN_FAULTS;
    private volatile boolean over;

    @Test
    void everyCommittedEventTakesEffectOnceAndInOrderInTheOtherService() throws Exception {
        assumeTrue(ServerKind.configured() == ServerKind.EMBEDDED, "needs control of the server processes");
        ExecutorService callers = Executors.newFixedThreadPool(CALLERS);
        try (EmbeddedPostgresServer postgres = new EmbeddedPostgresServer(true);
                TestKafka kafka = new TestKafka(EmbeddedKafkaServer.start())) {
            kafka.createTopic(Installation.PAYMENTS, 6);
            kafka.createTopic(Installation.CUSTOMERS, 1);
            Installation billing = Installation.billing(postgres, kafka.bootstrapServers());
            Installation shipping = Installation.shipping(postgres, kafka.bootstrapServers());
            try {
                start(billing, shipping);
                List<Future<?>> calling = IntStream.range(0, CALLERS)
                        .<Future<?>>mapToObj(caller -> callers.submit(() -> call(caller)))
                        .toList();
                inflictAll(postgres, kafka, billing);
                over = true;
                for (Future<?> caller : calling) {
                    caller.get();
                }
                verify(billing, shipping, kafka);
            } finally {
                over = true;
                callers.shutdownNow();
                nodes.forEach(Node::close);
            }
        }
    }

    private void start(Installation billing, Installation shipping) throws IOException {
        for (int number = 0; number < 2; number++) {
            replicas.add(
                    billing.with("spring.main.web-application-type=servlet", "server.port=" + Loopback.freePort()));
        }
        for (int number = 0; number < 2; number++) {
            replicas.add(shipping.with("replica=" + number, "protean.server.subscriptions.Payments.concurrency=2"));
        }
        for (Installation replica : replicas) {
            nodes.add(new Node(replica));
        }
        nodes.forEach(Node::awaitStarted);
    }

    private void call(int caller) {
        Random random = new Random(SEED * 1000 + caller);
        List<Http> publishers = replicas.subList(0, 2).stream()
                .map(replica -> new Http(Integer.parseInt(replica.properties().get("server.port"))))
                .toList();
        for (int number = 0; !over; number++) {
            String note = caller + "/" + number;
            String command = "{\"payment\":\"p-%d-%d\",\"note\":\"%s\"}"
                    .formatted(caller, random.nextInt(PAYMENTS_FOR_EACH_CALLER), note);
            try {
                if (publishers.get(random.nextInt(2)).post("/payments", command).statusCode() == 200) {
                    accepted.add(note);
                }
            } catch (RuntimeException unanswered) {
                // It may have committed or not, and the log says which.
                LockSupport.parkNanos(20_000_000);
            }
            // Commands keep trickling in while a fault lasts, and leave the processors to the restarts.
            LockSupport.parkNanos(accepted.size() < wanted ? 0 : 100_000_000);
        }
    }

    private void inflictAll(EmbeddedPostgresServer postgres, TestKafka kafka, Installation billing)
            throws IOException, InterruptedException {
        Random random = new Random(SEED);
        List<Fault> faults = new ArrayList<>(List.of(Fault.values()));
        faults.addAll(List.of(Fault.FREEZE_PUBLISHER, Fault.FREEZE_SUBSCRIBER));
        Collections.shuffle(faults, random);
        for (Fault fault : faults) {
            int due = accepted.size() + COMMANDS_BETWEEN_FAULTS;
            wanted = due + COMMANDS_BETWEEN_FAULTS / 2;
            eventually().atMost(Duration.ofMinutes(2)).until(() -> accepted.size() >= due);
            int subscriber = 2 + random.nextInt(2);
            System.out.printf("%s after %d commands: %s%n", Instant.now(), accepted.size(), fault);
            switch (fault) {
                case KILL_PUBLISHER -> restart(publisherWithTheTurn(billing));
                case FREEZE_PUBLISHER -> freeze(nodes.get(publisherWithTheTurn(billing)));
                case KILL_SUBSCRIBER -> restart(subscriber);
                case FREEZE_SUBSCRIBER -> freeze(nodes.get(subscriber));
                case RESTART_KAFKA -> kafka.server().restart();
                case FREEZE_KAFKA -> {
                    kafka.server().freeze();
                    Thread.sleep(OUTAGE.multipliedBy(2).toMillis());
                    kafka.server().thaw();
                }
                case CRASH_POSTGRES -> {
                    postgres.crash();
                    postgres.start();
                }
            }
        }
    }

    /** A replica's name has its process id. */
    private int publisherWithTheTurn(Installation billing) {
        return eventually()
                .until(
                        () -> IntStream.range(0, 2)
                                .filter(node -> billing.count("protean_system.publishers where owner ~ '(^|-)"
                                                + nodes.get(node).pid() + "-'")
                                        > 0)
                                .findFirst(),
                        OptionalInt::isPresent)
                .orElseThrow();
    }

    private void restart(int node) throws IOException {
        nodes.get(node).close();
        nodes.set(node, new Node(replicas.get(node)));
        nodes.get(node).awaitStarted();
    }

    private static void freeze(Node node) throws InterruptedException {
        node.signal("STOP");
        Thread.sleep(OUTAGE.toMillis());
        node.signal("CONT");
    }

    private void verify(Installation billing, Installation shipping, TestKafka kafka) {
        Set<String> committed = billing.sql()
                .sql(
                        "select body::json #>> '{data,note}' from protean_system.messages where type = 'Billing.PaymentReceived.v1'")
                .query(String.class)
                .set();
        eventually()
                .atMost(Duration.ofMinutes(3))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> shipping.count("(select distinct note from receipt) notes") >= committed.size()
                        && billing.count("protean_system.streams where broker = 'company' and published = head") == 1);

        assertThat(committed.containsAll(accepted))
                .as("all that was accepted has committed")
                .isTrue();
        assertThat(shipping.sql()
                        .sql("select note from receipt")
                        .query(String.class)
                        .set()
                        .equals(committed))
                .as("exactly what has committed is applied")
                .isTrue();
        assertThat(shipping.count("receipt")).as("effects").isEqualTo(committed.size());
        assertThat(
                        shipping.count(
                                "(select instalment, row_number() over (partition by payment order by id) as turn from receipt) r where instalment <> turn"))
                .as("out of order")
                .isZero();
        assertThat(shipping.count("protean_system.dead_letters")).isZero();
        assertThat(shipping.count("(select distinct replica from receipt) replicas"))
                .isEqualTo(2);

        Map<String, Integer> newest = new HashMap<>();
        Set<String> ids = new HashSet<>();
        List<ConsumerRecord<String, byte[]>> records = kafka.readAll(Installation.PAYMENTS);
        for (ConsumerRecord<String, byte[]> record : records) {
            if (ids.add(WithServers.headersOf(record).get("protean_id"))) {
                assertThat(JsonMapper.shared()
                                .readTree(record.value())
                                .at("/data/instalment")
                                .asInt())
                        .as("the next event of %s on the topic", record.key())
                        .isEqualTo(newest.merge(record.key(), 1, Integer::sum));
            }
        }
        assertThat(ids.size()).isEqualTo(committed.size());
        System.out.printf("%d events, and %d repeats on the topic%n", ids.size(), records.size() - ids.size());
    }
}
