package io.protean.test.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.protean.spi.Broker;
import io.protean.spi.StreamConsumer;
import io.protean.spi.StreamConsumer.Entry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Checks what the engine relies on a {@link Broker} for. Extend it and return your broker. Each case has a new stream. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class BrokerConformance {

    private static final Duration WAIT = Duration.ofSeconds(20);

    private String stream = "";

    /** It is asked for at each use, and must be the same one each time. */
    protected abstract Broker broker();

    @BeforeEach
    void nameAStream() {
        stream = "contract::" + UUID.randomUUID();
    }

    @Test
    void aStreamTakesEachPositionOnceAndInOrder() throws InterruptedException {
        assertThat(publish(1, "a", "b")).isEqualTo(2);
        assertThat(publish(5, "e")).as("a gap").isEqualTo(2);
        assertThat(publish(2, "b", "", "d"))
                .as("an overlap, and a position with no entry")
                .isEqualTo(4);
        assertThat(broker().publish(stream, new Broker.Run("t", 9, 10, List.of(bytes("j")))))
                .as("past what is settled")
                .isEqualTo(10);
        assertThat(broker().publish(stream, new Broker.Run("other", 0, 1, List.of(bytes("z")))))
                .isEqualTo(1);

        try (StreamConsumer consumer = broker().consume(stream, "group", "one")) {
            assertThat(texts(consumer.read(10, WAIT))).containsExactly("a", "b", "d", "j", "z");
            assertThat(consumer.read(10, Duration.ZERO)).isEmpty();
            assertThat(consumer.read(10, Duration.ofNanos(1))).isEmpty();
        }
    }

    @Test
    void aReadWaitsForAnEntry() throws InterruptedException {
        try (StreamConsumer consumer = broker().consume(stream, "group", "one")) {
            CompletableFuture<Long> published = CompletableFuture.supplyAsync(
                    () -> publish(1, "a"), CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS));

            assertThat(texts(consumer.read(10, WAIT))).containsExactly("a");
            published.join();
        }
    }

    @Test
    void whatWasNotAcknowledgedIsReclaimedInPages() throws InterruptedException {
        publish(1, "a", "b", "c", "d");
        try (StreamConsumer dead = broker().consume(stream, "group", "dead");
                StreamConsumer heir = broker().consume(stream, "group", "heir")) {
            dead.acknowledge(List.of(dead.read(4, WAIT).get(1).id()));

            StreamConsumer.Reclaimed first = heir.reclaim(null, 2);
            StreamConsumer.Reclaimed second = heir.reclaim(first.next(), 2);

            assertThat(texts(first.entries())).containsExactly("a", "c");
            assertThat(texts(second.entries())).containsExactly("d");
            assertThat(second.next()).isNull();
        }
    }

    @Test
    void aTrimSparesWhatAnyGroupStillNeeds() throws InterruptedException {
        publish(1, "a", "b", "c");
        try (StreamConsumer quick = broker().consume(stream, "quick", "one");
                StreamConsumer slow = broker().consume(stream, "slow", "one")) {
            quick.acknowledge(quick.read(3, WAIT).stream().map(Entry::id).toList());
            slow.acknowledge(List.of(slow.read(2, WAIT).get(0).id()));

            trim(null, "quick", "not yet there");
            assertThat(remaining()).containsExactly("a", "b", "c");
            trim(Instant.EPOCH, "quick");
            assertThat(remaining()).containsExactly("a", "b", "c");
            trim(null, "quick");
            assertThat(remaining()).containsExactly("b", "c");

            broker().dropGroups(stream, "slow");
            trim(null, "quick");
            assertThat(remaining()).isEmpty();
        }
    }

    private long publish(long first, String... texts) {
        return broker().publish(
                        stream,
                        new Broker.Run(
                                "t",
                                0,
                                first,
                                Stream.of(texts).map(BrokerConformance::bytes).toList()));
    }

    private void trim(@Nullable Instant keepFrom, String... groups) {
        broker().trim(stream, new Broker.Trim(List.of(), List.of(groups), keepFrom, Instant.EPOCH));
    }

    private List<String> remaining() throws InterruptedException {
        try (StreamConsumer visitor = broker().consume(stream, "visitor", "one")) {
            return texts(visitor.read(100, Duration.ZERO));
        } finally {
            broker().dropGroups(stream, "visitor");
        }
    }

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    private static List<String> texts(List<Entry> entries) {
        return entries.stream().map(entry -> new String(entry.body(), UTF_8)).toList();
    }
}
