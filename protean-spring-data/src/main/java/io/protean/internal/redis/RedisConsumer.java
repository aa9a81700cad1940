package io.protean.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.protean.internal.loop.Every;
import io.protean.spi.StreamConsumer;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.stream.ByteRecord;
import org.springframework.data.redis.connection.stream.Consumer;
import org.springframework.data.redis.connection.stream.ReadOffset;
import org.springframework.data.redis.connection.stream.StreamOffset;
import org.springframework.data.redis.connection.stream.StreamReadOptions;

/** One consumer of a group. It keeps its connection, because a blocking read cannot share one. */
final class RedisConsumer implements StreamConsumer {

    private static final Logger logger = LoggerFactory.getLogger(RedisConsumer.class);
    private static final byte[] DATA = "data".getBytes(UTF_8);
    private static final String START = "0-0";
    private static final int READ_BYTES = 8 * 1024 * 1024;

    /** Until an entry has been seen, each may be as large as a message can be. */
    private static final int FIRST_COUNT = 4;

    private final RedisConnection connection;
    private final Scripts scripts;
    private final String stream;
    private final byte[] key;
    private final Consumer consumer;
    private final Duration longestWait;
    private final RedisFailures failures;
    private int affordable = FIRST_COUNT;

    private RedisConsumer(
            RedisConnection connection,
            Scripts scripts,
            String stream,
            Consumer consumer,
            Duration longestWait,
            RedisFailures failures) {
        this.failures = failures;
        this.connection = connection;
        this.scripts = scripts;
        this.stream = stream;
        this.key = stream.getBytes(UTF_8);
        this.consumer = consumer;
        this.longestWait = longestWait;
    }

    static StreamConsumer join(
            RedisConnectionFactory connections,
            Scripts scripts,
            String stream,
            Consumer consumer,
            Duration longestWait,
            RedisFailures failures) {
        RedisConsumer joined =
                new RedisConsumer(connections.getConnection(), scripts, stream, consumer, longestWait, failures);
        try {
            joined.connection
                    .streamCommands()
                    .xGroupCreate(joined.key, consumer.getGroup(), ReadOffset.from(START), true);
        } catch (RuntimeException failure) {
            String answer = String.valueOf(
                    NestedExceptionUtils.getMostSpecificCause(failure).getMessage());
            // A full Redis refuses before it looks for the group, and only reading can make room again.
            if (!answer.startsWith("BUSYGROUP") && !answer.startsWith("OOM")) {
                joined.close();
                throw failure;
            }
        }
        return joined;
    }

    /** Redis limits a read by count alone, so the count follows from the size of the entries that came last. */
    @Override
    public List<Entry> read(int max, Duration wait) {
        int count = Math.min(max, affordable);
        List<Entry> entries = new ArrayList<>(
                measured(failures.watch(wait.isZero() ? "read" : "read_blocking", () -> readOnce(count, wait))));
        int rest = Math.min(max, affordable) - count;
        if (entries.size() == count && rest > 0) {
            entries.addAll(measured(readOnce(rest, Duration.ZERO)));
        }
        return entries;
    }

    private List<Entry> measured(List<Entry> entries) {
        entries.stream()
                .mapToInt(entry -> entry.body().length)
                .max()
                .ifPresent(largest -> affordable = Math.max(1, READ_BYTES / Math.max(1, largest)));
        return entries;
    }

    @SuppressWarnings("unchecked") // Spring Data takes the offsets as generic varargs.
    private List<Entry> readOnce(int max, Duration wait) {
        StreamReadOptions options = StreamReadOptions.empty().count(max);
        if (!wait.isZero()) {
            // BLOCK 0 would wait for ever.
            options = options.block(Duration.ofMillis(
                    Math.max(1, Every.shorter(wait, longestWait).toMillis())));
        }
        List<ByteRecord> records = connection
                .streamCommands()
                .xReadGroup(consumer, options, StreamOffset.create(key, ReadOffset.lastConsumed()));
        List<Entry> entries = new ArrayList<>();
        for (ByteRecord record : records == null ? List.<ByteRecord>of() : records) {
            List<byte[]> fields = new ArrayList<>();
            record.getValue().forEach((name, value) -> Collections.addAll(fields, name, value));
            entries.add(new Entry(record.getId().getValue(), body(fields)));
        }
        return entries;
    }

    @Override
    public Reclaimed reclaim(@Nullable String from, int max) {
        List<?> reply = (List<?>) scripts.run(
                Scripts.RECLAIM,
                List.of(stream),
                Stream.of(
                        consumer.getGroup(),
                        consumer.getName(),
                        requireNonNullElse(from, START),
                        Math.min(max, affordable)));
        List<Entry> entries = new ArrayList<>();
        for (Object claimed : (List<?>) reply.get(1)) {
            List<?> entry = (List<?>) claimed;
            entries.add(new Entry(text(entry.get(0)), body((List<?>) entry.get(1))));
        }
        for (Object deleted : (List<?>) reply.get(2)) {
            logger.error(
                    "Entry {} was deleted from {} before {} had acknowledged it. An event of this domain is read from the"
                            + " outbox instead; another sender's message is lost unless it had been handled.",
                    text(deleted),
                    stream,
                    consumer.getGroup());
        }
        String next = text(reply.get(0));
        return new Reclaimed(measured(entries), next.equals(START) ? null : next);
    }

    @Override
    public void acknowledge(List<String> entryIds) {
        failures.<@Nullable Long>watch(
                "ack",
                () -> connection.streamCommands().xAck(key, consumer.getGroup(), entryIds.toArray(String[]::new)));
    }

    @Override
    public void close() {
        // Lettuce would give up on closing a connection for a thread that has been interrupted.
        boolean interrupted = Thread.interrupted();
        try {
            connection.close();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** An entry without the data field is unreadable. Its names and values, one to a line, go to the dead letter. */
    private static byte[] body(List<?> namesAndValues) {
        for (int i = 0; i < namesAndValues.size(); i += 2) {
            if (Arrays.equals((byte[]) namesAndValues.get(i), DATA)) {
                return (byte[]) namesAndValues.get(i + 1);
            }
        }
        ByteArrayOutputStream lines = new ByteArrayOutputStream();
        for (Object part : namesAndValues) {
            lines.writeBytes((byte[]) part);
            lines.write('\n');
        }
        return lines.toByteArray();
    }

    private static String text(Object bytes) {
        return new String((byte[]) bytes, UTF_8);
    }
}
