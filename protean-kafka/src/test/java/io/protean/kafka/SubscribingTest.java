package io.protean.kafka;

import static io.protean.kafka.Replica.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.example.shipping.Shipping;
import io.protean.DeadLetter;
import io.protean.DeadLetters;
import io.protean.Erasure;
import io.protean.Subscriptions;
import io.protean.test.internal.TcpProxy;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("processes")
class SubscribingTest extends WithServers {

    private static final String SUBSCRIPTION = "shipping.Payments";
    private static final String OPTIONS = "protean.server.subscriptions.Payments.";
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";

    @Test
    void everyFormatIsReadAndARepeatTakesEffectOnce() {
        Installation shipping = shipping();
        String structured = "{\"specversion\":\"1.0\",\"id\":\"1\",\"source\":\"/b\",\"type\":\"paid\",\"data\":"
                + json("k", 3, "structured") + "}";
        send("k", Map.of(), json("k", 1, "plain"));
        for (int repeat = 0; repeat < 2; repeat++) {
            send("k", cloudEvent("1", "paid"), json("k", 2, "binary"));
            send("k", Map.of("content-type", "application/cloudevents+json"), structured);
            send("k", Map.of("protean_id", "copied", "protean_type", "paid"), json("k", 4, "derived"));
        }
        send("k", Map.of(), json("k", 5, "last"));

        try (Replica replica = shipping.start()) {
            awaitNote(shipping, "last");

            assertThat(notes(shipping, "k"))
                    .containsExactly("plain", "binary", "structured", "derived", "derived", "last");
            eventually().until(() -> replica.receipts().seen.size() == 6);
            assertThat(replica.receipts().seen)
                    .extracting(seen -> seen.metadata().type())
                    .containsExactly("untyped", "paid", "paid", "paid", "paid", "untyped");
            assertThat(replica.receipts().seen)
                    .extracting(seen -> seen.metadata().aggregateId())
                    .containsOnly("k");
        }
    }

    @Test
    void tombstonesAreSkippedUnlessTheyAreAskedForAndOtherBytesBecomeDeadLetters() {
        Installation shipping = shipping();
        byte[] avro = {0, 0, 0, 0, 7, 2, 'k'};
        kafka.send(Installation.PAYMENTS, "k", Map.of(), null);
        kafka.send(Installation.PAYMENTS, "k", Map.of(), avro);
        send("k", Map.of(), json("k", 1, "last"));
        kafka.send(Installation.CUSTOMERS, "c-1", cloudEvent("1", "somebody.elses"), avro);
        Map<String, String> headers = new HashMap<>(cloudEvent("2", "customer.changed"));
        headers.put("ce_tenant", "acme");
        kafka.send(Installation.CUSTOMERS, "c-1", headers, "{\"name\":\"Zoe\"}".getBytes(UTF_8));
        kafka.send(Installation.CUSTOMERS, "c-1", Map.of(), null);

        try (Replica replica = shipping.start()) {
            eventually().until(() -> replica.receipts().seen.size() == 3);

            assertThat(replica.receipts().seen.stream().filter(seen -> seen.content() instanceof Map))
                    .extracting(
                            Shipping.Seen::content,
                            seen -> seen.metadata().type(),
                            seen -> seen.metadata().aggregateId(),
                            seen -> seen.metadata().tenant())
                    .containsExactly(
                            tuple(Map.of("name", "Zoe"), "customer.changed", "c-1", "acme"),
                            tuple(Map.of(), "tombstone", "c-1", null));
            DeadLetter letter = replica.awaitDeadLetters(1).get(0);
            assertThat(letter.subscription()).isEqualTo(SUBSCRIPTION);
            assertThat(letter.body()).isEqualTo(avro);
            assertThat(letter.cause()).contains("offset 1", Installation.PAYMENTS, "no JSON object");
            eventually()
                    .until(() -> Long.valueOf(0)
                            .equals(replica.subscription(SUBSCRIPTION).lag()));
        }
    }

    @Test
    void aDeadLetterHoldsItsKeyAloneAndAReplayRunsAllInOrder() {
        Installation shipping = shipping(
                OPTIONS + "hold-aggregate=true",
                OPTIONS + "max-retries=1",
                OPTIONS + "retry-delay=10ms",
                OPTIONS + "partitions=1");
        try (Replica replica = shipping.start()) {
            replica.receipts().afterWriting = payment -> {
                if (payment.note().equals("bad")) {
                    throw new IllegalStateException("not yet");
                }
            };
            sendTo(0, "failing", json("failing", 1, "bad"));
            sendTo(0, "failing", json("failing", 2, "behind"));
            sendTo(0, "garbled", "not JSON");
            sendTo(0, "garbled", json("garbled", 1, "behind"));
            sendTo(0, "other", json("other", 1, "passes"));

            awaitNote(shipping, "passes");
            Map<Boolean, DeadLetter> letters = replica.awaitDeadLetters(2).stream()
                    .collect(Collectors.toMap(letter -> letter.type().equals("unreadable"), letter -> letter));
            assertThat(letters.values()).allMatch(DeadLetter::holdsAggregate);
            assertThat(letters.get(false).attempts()).isEqualTo(2);
            assertThat(shipping.count("receipt")).isOne();

            replica.receipts().afterWriting = payment -> {};
            replica.bean(DeadLetters.class).replay(letters.get(false).id());
            replica.bean(DeadLetters.class).purge(letters.get(true).id());
            eventually().until(() -> shipping.count("receipt") == 4);
            assertThat(notes(shipping, "failing")).containsExactly("bad", "behind");
            assertThat(notes(shipping, "garbled")).containsExactly("behind");
        }
    }

    @Test
    void replicasShareThePartitionsAndKeepEachKeysOrderAsTheyComeAndGo() {
        Installation shipping = shipping(OPTIONS + "concurrency=2", OPTIONS + "retry-delay=50ms");
        Set<Shipping.PaymentReceived> failedOnce = ConcurrentHashMap.newKeySet();
        Consumer<Shipping.PaymentReceived> flaky = payment -> {
            if (payment.instalment() % 7 == 0 && failedOnce.add(payment)) {
                throw new IllegalStateException("once");
            }
        };
        AtomicInteger rounds = new AtomicInteger();
        Runnable round = () -> {
            int instalment = rounds.incrementAndGet();
            IntStream.range(0, 24).forEach(key -> send("p-" + key, Map.of(), json("p-" + key, instalment, "")));
        };
        try (Replica first = shipping.with("replica=first").start()) {
            first.receipts().afterWriting = flaky;
            round.run();
            try (Replica second = shipping.with("replica=second").start()) {
                second.receipts().afterWriting = flaky;
                keepSendingUntil(round, () -> shipping.count("receipt where replica = 'second'") > 100);
                assertThat(first.subscription(SUBSCRIPTION).owners().stream().distinct())
                        .hasSize(2);
            }
            round.run();
        }
        try (Replica third =
                shipping.with("replica=third", OPTIONS + "partitions=3").start()) {
            keepSendingUntil(round, () -> shipping.count("receipt where replica = 'third'") > 100);
            eventually()
                    .until(() -> shipping.count("receipt") >= rounds.get() * 24L
                            && Long.valueOf(0)
                                    .equals(third.subscription(SUBSCRIPTION).lag()));
            assertThat(third.subscription(SUBSCRIPTION).owners()).hasSize(3);
        }

        assertThat(shipping.count("receipt")).isEqualTo(rounds.get() * 24L);
        assertThat(
                        shipping.count(
                                "(select instalment, row_number() over (partition by payment order by id) as turn from receipt) r where instalment <> turn"))
                .isZero();
    }

    @Test
    void aRecordInHandKeepsItsOffsetSoThatASuccessorHandlesItAndItsFrozenOwnerDoesNot() {
        Installation shipping = shipping(OPTIONS + "concurrency=2", OPTIONS + "partitions=1");
        CompletableFuture<Void> thawed = new CompletableFuture<>();
        try (TcpProxy database = new TcpProxy(postgres.host(), postgres.port());
                Replica frozen =
                        shipping.behind(database).with("replica=frozen").start()) {
            try {
                frozen.receipts().afterWriting = payment -> {
                    if (payment.note().equals("slow")) {
                        thawed.join();
                    }
                };
                sendTo(0, "a", json("a", 1, "first"));
                sendTo(0, "b", json("b", 1, "slow"));
                sendTo(0, "a", json("a", 2, "passes"));
                awaitNote(shipping, "passes");
                sendTo(1, "c", json("c", 1, "elsewhere"));
                eventually().until(() -> shipping.count("protean_system.cursors where next_offset > 0") == 2);
                database.hang();

                try (Replica successor = shipping.with("replica=successor").start()) {
                    awaitNote(shipping, "slow");
                    database.restore();
                    thawed.complete(null);
                    eventually()
                            .until(() -> Long.valueOf(0)
                                    .equals(successor.subscription(SUBSCRIPTION).lag()));
                }
            } finally {
                database.restore();
                thawed.complete(null);
            }
        }

        assertThat(shipping.sql()
                        .sql("select note || ' ' || replica from receipt order by id")
                        .query(String.class)
                        .list())
                .containsExactly("first frozen", "passes frozen", "elsewhere frozen", "slow successor");
    }

    @Test
    void offsetsGoBackWithTheDatabaseAndKafkasOwnToolsSeeThem() {
        Installation shipping = shipping();
        try (Replica replica = shipping.start()) {
            replica.bean(Subscriptions.class).pause(SUBSCRIPTION);
            sendTo(0, "a", json("a", 1, "one"));
            sendTo(0, "a", json("a", 2, "two"));
            eventually()
                    .until(() -> Long.valueOf(2)
                            .equals(replica.subscription(SUBSCRIPTION).lag()));
            replica.bean(Subscriptions.class).resume(SUBSCRIPTION);
            eventually()
                    .ignoreExceptions()
                    .until(() -> TestKafka.get(kafka.admin()
                                            .listConsumerGroupOffsets(SUBSCRIPTION)
                                            .partitionsToOffsetAndMetadata())
                                    .get(new TopicPartition(Installation.PAYMENTS, 0))
                                    .offset()
                            == 2);
        }
        shipping.sql()
                .sql("truncate receipt, protean_system.inbox, protean_system.cursors")
                .update();

        try (Replica replica = shipping.start()) {
            awaitNote(shipping, "two");
            assertThat(notes(shipping, "a")).containsExactly("one", "two");
        }
    }

    @Test
    void aNewSubscriberStartsWhereAnotherConsumerHasLeftItsGroup() {
        sendTo(0, "a", json("a", 1, "handled by a listener"));
        sendTo(0, "a", json("a", 2, "new"));
        TestKafka.get(kafka.admin()
                .alterConsumerGroupOffsets(
                        SUBSCRIPTION, Map.of(new TopicPartition(Installation.PAYMENTS, 0), new OffsetAndMetadata(1)))
                .all());
        Installation shipping = shipping();

        try (Replica replica = shipping.start()) {
            awaitNote(shipping, "new");
            assertThat(notes(shipping, "a")).containsExactly("new");
        }
    }

    @Test
    void aPartitionThatStandsStillIsReportedWhileTheOthersFlow() {
        CompletableFuture<Void> released = new CompletableFuture<>();
        try (Replica replica = shipping("protean.health.stall-threshold=6s").start()) {
            try {
                replica.receipts().afterWriting = payment -> {
                    if (payment.note().equals("hangs")) {
                        released.join();
                    }
                };
                sendTo(0, "a", json("a", 1, "hangs"));

                keepSendingUntil(
                        () -> sendTo(1, "b", json("b", 1, "flows")),
                        () -> replica.problems().toString().contains(SUBSCRIPTION + " makes no progress"));
            } finally {
                released.complete(null);
            }
            keepSendingUntil(
                    () -> sendTo(1, "b", json("b", 1, "flows")),
                    () -> replica.problems().isEmpty());
        }
    }

    @Test
    void aMissingTopicIsReported() {
        kafka.deleteTopic(Installation.CUSTOMERS);
        try (Replica replica = shipping("protean.health.stall-threshold=2s").start()) {
            eventually()
                    .untilAsserted(() -> assertThat(replica.problems().toString())
                            .contains(Installation.CUSTOMERS)
                            .containsIgnoringCase("create"));

            kafka.createTopic(Installation.CUSTOMERS, 1);
            kafka.send(Installation.CUSTOMERS, "c-1", Map.of(), null);
            eventually()
                    .until(() -> replica.receipts().seen.size() == 1
                            && replica.problems().isEmpty());
        }
    }

    @Test
    void anErasureReachesTheDeadLettersOfEveryFormatAndTheyCanStillBeReplayed() {
        Installation shipping = shipping(OPTIONS + "max-retries=0");
        try (Replica replica = shipping.start()) {
            replica.receipts().afterWriting = payment -> {
                throw new IllegalStateException("not yet");
            };
            send("k", Map.of("traceparent", "00-" + TRACE + "-00f067aa0ba902b7-01"), json("zoe", 1, "secret"));
            send("k", cloudEvent("1", "paid"), json("zoe", 2, "secret"));
            send(
                    "k",
                    Map.of(),
                    "{\"specversion\":\"1.0\",\"id\":\"2\",\"source\":\"/b\",\"type\":\"paid\",\"data\":"
                            + json("zoe", 3, "secret") + "}");
            replica.awaitDeadLetters(3);

            assertThat(replica.bean(Erasure.class).forget("zoe").await(Duration.ofMinutes(1)))
                    .isTrue();

            List<String> bodies = replica.awaitDeadLetters(3).stream()
                    .map(letter -> new String(letter.body(), UTF_8))
                    .toList();
            assertThat(bodies).noneMatch(body -> body.contains("secret")).anyMatch(body -> body.contains(TRACE));
            replica.receipts().afterWriting = payment -> {};
            replica.bean(DeadLetters.class).replayAll(SUBSCRIPTION);
            eventually().until(() -> shipping.count("receipt where note = '[ERASED]'") == 3);
        }
    }

    private static void keepSendingUntil(Runnable round, BooleanSupplier done) {
        eventually().pollInterval(Duration.ofMillis(200)).until(() -> {
            round.run();
            return done.getAsBoolean();
        });
    }

    private static Map<String, String> cloudEvent(String id, String type) {
        return Map.of("ce_specversion", "1.0", "ce_id", id, "ce_source", "/a", "ce_type", type);
    }

    private static String json(String payment, int instalment, String note) {
        return "{\"payment_id\":\"%s\",\"instalment\":%d,\"note\":\"%s\"}".formatted(payment, instalment, note);
    }

    private static void send(String key, Map<String, String> headers, String value) {
        kafka.send(Installation.PAYMENTS, key, headers, value.getBytes(UTF_8));
    }

    private static void sendTo(int partition, String key, String value) {
        kafka.send(new ProducerRecord<>(Installation.PAYMENTS, partition, key, value.getBytes(UTF_8)));
    }

    private static void awaitNote(Installation shipping, String note) {
        eventually().until(() -> shipping.count("receipt where note = '" + note + "'") > 0);
    }

    private static List<String> notes(Installation shipping, String payment) {
        return shipping.sql()
                .sql("select note from receipt where payment = ? order by id")
                .param(payment)
                .query(String.class)
                .list();
    }
}
