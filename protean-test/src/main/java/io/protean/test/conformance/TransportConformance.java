package io.protean.test.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.protean.spi.TopicReader;
import io.protean.spi.TopicReader.Batch;
import io.protean.spi.TopicReader.Position;
import io.protean.spi.TopicReader.Received;
import io.protean.spi.TopicReader.Share;
import io.protean.spi.TopicRecord;
import io.protean.spi.TopicRefusedException;
import io.protean.spi.TopicSender;
import io.protean.spi.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Checks what the engine relies on a {@link Transport} for. Extend it and return your transport. Each case has a new topic. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class TransportConformance {

    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Duration WAIT = Duration.ofMillis(50);
    private static final Share ALL = new Share(0, 1);

    private String topic = "";
    private String group = "";

    /** It is asked for at each use, and must be the same one each time. */
    protected abstract Transport transport();

    /** Makes an empty topic that is ready for use, and returns its name. */
    protected abstract String createTopic(int partitions);

    /** A size in bytes such that those topics refuse a value that large, and take one of half the size. */
    protected abstract int tooLarge();

    /** The name of a topic that does not exist, and that the server will not make by itself. */
    protected String missingTopic() {
        return "missing-" + UUID.randomUUID();
    }

    @BeforeEach
    void nameAGroup() {
        group = "contract-" + UUID.randomUUID();
    }

    @Test
    void theRecordsOfAKeyShareAPartitionAndKeepTheirOrder() throws InterruptedException {
        topic = createTopic(3);
        List<TopicRecord> records = numbered(600);
        try (TopicSender sender = sender()) {
            for (int from = 0; from < records.size(); from += 100) {
                sender.send(records.subList(from, from + 100));
            }
        }

        Map<String, List<Received>> byKey = readAll(ALL, List.of(), 600).stream()
                .collect(Collectors.groupingBy(
                        received -> requireNonNull(received.content().key())));

        assertThat(byKey).hasSize(20).allSatisfy((key, received) -> {
            assertThat(received.stream().map(one -> one.position().partition()).distinct())
                    .hasSize(1);
            assertThat(texts(received).stream().map(Integer::valueOf))
                    .hasSize(30)
                    .isSorted();
        });
    }

    @Test
    void keysHeadersAndTombstonesArriveAsTheyWereSent() throws InterruptedException {
        topic = createTopic(1);
        List<TopicRecord> records = List.of(
                new TopicRecord("schlüssel", Map.of("type", "Zoë", "empty", ""), new byte[] {0, -1, 7}),
                new TopicRecord(null, Map.of(), new byte[0]),
                new TopicRecord("gone", Map.of("type", "tombstone"), null));
        send(records);

        List<Received> read = readAll(ALL, List.of(), 3);

        assertThat(read.stream().map(Received::content).toList())
                .usingRecursiveComparison()
                .isEqualTo(records);
        assertThat(readAll(ALL, List.of(), 3))
                .as("places and times on a second reading")
                .usingRecursiveComparison()
                .isEqualTo(read);
    }

    @Test
    void aRefusalNamesItsRecordAndStoresNothing() throws InterruptedException {
        topic = createTopic(1);
        List<TopicRecord> records = new ArrayList<>(numbered(9));
        records.set(5, new TopicRecord("large", Map.of(), new byte[tooLarge()]));

        assertThatExceptionOfType(TopicRefusedException.class)
                .isThrownBy(() -> send(records))
                .satisfies(refusal -> assertThat(refusal.recordIndex()).hasValue(5));
        assertThatExceptionOfType(TopicRefusedException.class)
                .isThrownBy(() -> send(records.subList(5, 6)))
                .satisfies(refusal -> assertThat(refusal.recordIndex()).hasValue(0));

        send(List.of(record("after")));
        assertThat(texts(readAll(ALL, List.of(), 1))).containsExactly("after");
    }

    @Test
    void recordsThatEachFitAreTakenTogether() throws InterruptedException {
        topic = createTopic(1);

        send(Collections.nCopies(8, new TopicRecord("key", Map.of(), new byte[tooLarge() / 2])));

        assertThat(readAll(ALL, List.of(), 8)).hasSize(8);
    }

    @Test
    void aSenderFencesEarlierOnesOfItsNameOnly() throws InterruptedException {
        topic = createTopic(1);
        try (TopicSender earlier = sender();
                TopicSender other = transport().openSender(topic, topic + "-other")) {
            earlier.send(List.of(record("first")));
            try (TopicSender later = sender()) {
                later.send(List.of(record("second")));

                assertThatThrownBy(() -> earlier.send(List.of(record("stale"))))
                        .isNotInstanceOf(TopicRefusedException.class);

                other.send(List.of(record("third")));
                later.send(List.of(record("fourth")));
            }
        }

        assertThat(texts(readAll(ALL, List.of(), 4))).containsExactly("first", "second", "third", "fourth");
    }

    @Test
    void sharesTogetherReadEveryRecordOnce() throws InterruptedException {
        topic = createTopic(3);
        send(numbered(60));
        List<Received> whole = readAll(ALL, List.of(), 60);

        List<Received> together = new ArrayList<>();
        for (Share share : List.of(new Share(0, 2), new Share(1, 2))) {
            long expected = whole.stream()
                    .filter(one -> share.includes(one.position().partition()))
                    .count();
            together.addAll(readAll(share, List.of(), (int) expected));
        }

        assertThat(texts(together)).containsExactlyInAnyOrderElementsOf(texts(whole));
        try (TopicReader idle = transport().openReader(topic, group, new Share(3, 4), List.of())) {
            assertThat(idle.read(10, WAIT)).isEqualTo(new Batch(List.of(), List.of()));
        }
    }

    @Test
    void aReaderGoesOnWhereTheLastReadEnded() throws InterruptedException {
        topic = createTopic(2);
        send(numbered(40));
        Reading first = new Reading();
        try (TopicReader reader = transport().openReader(topic, group, ALL, List.of())) {
            first.until(reader, 7, () -> first.records.size() >= 7);
        }

        List<Received> rest = readAll(ALL, first.reached, 40 - first.records.size());

        assertThat(texts(rest)).doesNotContainAnyElementsOf(texts(first.records));
    }

    @Test
    void aPositionGivesItsOwnRecordFirstUnlessItIsOfAnotherGeneration() throws InterruptedException {
        topic = createTopic(1);
        send(numbered(3));
        Position second = readAll(ALL, List.of(), 3).get(1).position();
        Position foreign = new Position(second.partition(), second.offset(), "another");

        assertThat(texts(readAll(ALL, List.of(second), 2))).containsExactly("1", "2");
        assertThat(texts(readAll(ALL, List.of(foreign), 3))).containsExactly("0", "1", "2");
    }

    @Test
    void whatWasAcknowledgedMovesNoReaderAndCanBeDropped() throws InterruptedException {
        topic = createTopic(1);
        transport().dropGroup(group);
        send(numbered(3));
        List<Received> all = readAll(ALL, List.of(), 3);
        try (TopicReader reader = transport().openReader(topic, group, ALL, List.of())) {
            reader.acknowledge(List.of(all.get(2).position()));
            // A transport may send the acknowledgement along with later reads.
            AtomicInteger reads = new AtomicInteger();
            new Reading().until(reader, 10, () -> reads.incrementAndGet() > 20);
        }

        assertThat(texts(readAll(ALL, List.of(), 3))).containsExactly("0", "1", "2");
        transport().dropGroup(group);
    }

    @Test
    void theBacklogFallsToZero() throws InterruptedException {
        topic = createTopic(2);
        assertThat(backlog(List.of())).isZero();
        send(numbered(50));
        readAll(ALL, List.of(), 50);
        assertThat(backlog(List.of())).isBetween(50L, 60L);
        List<TopicRecord> refused = List.of(record("never"), new TopicRecord("key", Map.of(), new byte[tooLarge()]));
        assertThatThrownBy(() -> send(refused)).isInstanceOf(TopicRefusedException.class);

        Reading reading = new Reading();
        try (TopicReader reader = transport().openReader(topic, group, ALL, List.of())) {
            reading.until(reader, 20, () -> backlog(reading.reached) == 0);
        }

        assertThat(reading.records).hasSize(50);
    }

    @Test
    void aMissingTopicIsReportedByName() {
        topic = missingTopic();

        assertThatExceptionOfType(TopicRefusedException.class)
                .isThrownBy(() -> send(numbered(1)))
                .withMessageContaining(topic)
                .satisfies(refusal -> assertThat(refusal.recordIndex()).isEmpty());
        assertThatExceptionOfType(RuntimeException.class)
                .isThrownBy(() -> readAll(ALL, List.of(), 1))
                .withMessageContaining(topic);
    }

    @Test
    void anInterruptEndsARead() {
        topic = createTopic(1);
        try (TopicReader reader = transport().openReader(topic, group, ALL, List.of())) {
            CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS).execute(Thread.currentThread()::interrupt);

            assertThatThrownBy(() -> {
                        while (true) {
                            reader.read(10, PATIENCE);
                        }
                    })
                    .isInstanceOf(InterruptedException.class);
        }
    }

    @Test
    void aServerThatIsUpAnswersAPing() {
        transport().ping();
    }

    private TopicSender sender() {
        return transport().openSender(topic, topic);
    }

    private long backlog(List<Position> positions) {
        return transport().backlog(topic, group, positions).values().stream()
                .mapToLong(Long::longValue)
                .sum();
    }

    private void send(List<TopicRecord> records) {
        try (TopicSender sender = sender()) {
            sender.send(records);
        }
    }

    private List<Received> readAll(Share share, List<Position> from, int expected) throws InterruptedException {
        Reading reading = new Reading();
        try (TopicReader reader = transport().openReader(topic, group, share, from)) {
            reading.until(reader, 1000, () -> reading.records.size() >= expected);
        }
        assertThat(reading.records)
                .hasSize(expected)
                .allMatch(received -> share.includes(received.position().partition()));
        return reading.records;
    }

    private static List<TopicRecord> numbered(int count) {
        return IntStream.range(0, count)
                .mapToObj(index -> new TopicRecord(
                        "key-" + index % 20, Map.of(), Integer.toString(index).getBytes(UTF_8)))
                .toList();
    }

    private static TopicRecord record(String text) {
        return new TopicRecord("key", Map.of(), text.getBytes(UTF_8));
    }

    private static List<String> texts(List<Received> records) {
        return records.stream()
                .map(received -> new String(requireNonNull(received.content().value()), UTF_8))
                .toList();
    }

    private static final class Reading {

        private final List<Received> records = new ArrayList<>();
        private List<Position> reached = List.of();

        void until(TopicReader reader, int max, BooleanSupplier done) throws InterruptedException {
            long deadline = System.nanoTime() + PATIENCE.toNanos();
            while (!done.getAsBoolean()) {
                assertThat(deadline - System.nanoTime())
                        .as("patience, after %s", records.size())
                        .isPositive();
                Batch batch = reader.read(max, WAIT);
                assertThat(batch.records()).hasSizeLessThanOrEqualTo(max);
                records.addAll(batch.records());
                reached = batch.reached();
            }
        }
    }
}
