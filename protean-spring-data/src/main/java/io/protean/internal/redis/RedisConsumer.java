package io.protean.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.broker.CuttingConsumer;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Every;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnection;
import org.springframework.data.redis.connection.stream.Consumer;
import org.springframework.data.redis.connection.stream.ReadOffset;

/**
 * One consumer of a group. It keeps its connection, because a blocking read cannot share one.
 *
 * <p>Redis answers a blocking read with whole entries, however large. So another service's stream is polled by script.
 */
final class RedisConsumer implements CuttingConsumer {

    private static final Logger logger = LoggerFactory.getLogger(RedisConsumer.class);
    private static final String START = "0-0";
    private static final Duration LONGEST_POLL_PAUSE = Duration.ofMillis(50);

    /** Until an entry has been seen, each may be as large as a message can be. */
    private static final int FIRST_COUNT = 4;

    private final RedisConnectionFactory connections;
    private final ReadScript script;
    private final String stream;
    private final byte[] key;
    private final Consumer consumer;
    private final SharedConnection shared;
    private final RedisFailures failures;
    private final Map<String, Original> originals = new HashMap<>();
    private RedisConnection connection;
    private @Nullable BlockingRead blocking;
    private int affordable = FIRST_COUNT;

    private RedisConsumer(RedisConnectionFactory connections, ReadScript script, RedisFailures failures) {
        this.failures = failures;
        this.connections = connections;
        this.shared = new SharedConnection(connections);
        this.connection = shared.call(connections::getConnection);
        this.script = script;
        this.stream = script.stream();
        this.key = stream.getBytes(UTF_8);
        this.consumer = script.consumer();
    }

    static CuttingConsumer join(
            RedisConnectionFactory connections, ReadScript script, boolean foreign, RedisFailures failures) {
        RedisConsumer joined = new RedisConsumer(connections, script, failures);
        try {
            if (!foreign) {
                joined.prepareBlockingRead();
            }
            joined.shared.<@Nullable String>call(() -> joined.connection
                    .streamCommands()
                    .xGroupCreate(joined.key, joined.consumer.getGroup(), ReadOffset.from(START), true));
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

    @Override
    public List<Entry> read(int max, Duration wait) throws InterruptedException {
        originals.clear();
        String operation = wait.isZero() ? "read" : "read_blocking";
        // A read that blocked for longer than the client waits would look like a failure.
        Duration bounded = Every.shorter(wait, shared.timeout().dividedBy(2));
        BlockingRead direct = blocking;
        return direct == null
                ? poll(operation, max, Deadline.in(bounded))
                : failures.watch(operation, () -> readDirectly(direct, max, bounded));
    }

    private List<Entry> poll(String operation, int max, Deadline deadline) throws InterruptedException {
        for (Duration pause = Duration.ofMillis(1);
                ;
                pause = Every.shorter(pause.multipliedBy(2), LONGEST_POLL_PAUSE)) {
            List<Entry> entries = entriesOn(failures.watch(operation, () -> script.run("new", max)));
            if (!entries.isEmpty() || deadline.hasPassed()) {
                return entries;
            }
            TimeUnit.NANOSECONDS.sleep(
                    Every.shorter(pause, deadline.remaining()).toNanos());
        }
    }

    /** Redis limits a read by count alone, so the count follows from the size of the entries that came last. */
    private List<Entry> readDirectly(BlockingRead direct, int max, Duration wait) {
        int count = Math.min(max, affordable);
        List<Entry> entries = completed(direct.read(count, wait));
        int rest = Math.min(max, affordable) - count;
        if (entries.size() == count && rest > 0) {
            entries.addAll(completed(direct.read(rest, Duration.ZERO)));
        }
        if (!originals.isEmpty()) {
            // A connection's buffer never shrinks.
            connection.close();
            connection = shared.call(connections::getConnection);
            prepareBlockingRead();
        }
        return entries;
    }

    private void prepareBlockingRead() {
        if (connection instanceof LettuceConnection lettuce) {
            blocking = shared.inTime(() -> new BlockingRead(lettuce, shared.timeout(), script));
        }
    }

    /** Has the script fetch those that came with no body, and notes how many such entries a read can afford. */
    private List<Entry> completed(List<Entry> read) {
        List<Entry> entries = new ArrayList<>();
        for (Entry entry : read) {
            entries.addAll(entry.body().length > 0 ? List.of(entry) : entriesOn(script.run("one", entry.id())));
        }
        entries.stream()
                .mapToInt(entry -> originals.containsKey(entry.id()) ? ReadScript.PAGE_BYTES : entry.body().length)
                .max()
                .ifPresent(largest -> affordable = Math.max(1, ReadScript.PAGE_BYTES / Math.max(1, largest)));
        return entries;
    }

    @Override
    public @Nullable Original originalOf(Entry entry) {
        return originals.get(entry.id());
    }

    @Override
    public Reclaimed reclaim(@Nullable String from, int max) {
        originals.clear();
        List<?> reply = script.run("reclaim", requireNonNullElse(from, START), max);
        for (Object deleted : (List<?>) reply.get(2)) {
            logger.error(
                    "Entry {} was deleted from {} before {} had acknowledged it. An event of this domain is read from the"
                            + " outbox instead; another sender's message is lost unless it had been handled, or an erasure has appended a copy.",
                    text(deleted),
                    stream,
                    consumer.getGroup());
        }
        String next = text(reply.get(0));
        return new Reclaimed(entriesOn((List<?>) reply.get(1)), next.equals(START) ? null : next);
    }

    @Override
    public void acknowledge(List<String> entryIds) {
        failures.<@Nullable Long>watch(
                "ack",
                () -> shared.<@Nullable Long>call(() ->
                        connection.streamCommands().xAck(key, consumer.getGroup(), entryIds.toArray(String[]::new))));
    }

    @Override
    public void close() {
        // Lettuce would give up on closing a connection for a thread that has been interrupted.
        boolean interrupted = Thread.interrupted();
        try {
            connection.close();
            // It has gone back to the pool, if there is one, and may be silent or still in a blocking read.
            shared.closeIdleConnections();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private List<Entry> entriesOn(List<?> page) {
        List<Entry> entries = new ArrayList<>();
        for (Object line : page) {
            List<?> parts = (List<?>) line;
            String id = text(parts.get(0));
            entries.add(new Entry(id, (byte[]) parts.get(1)));
            if (parts.size() > 2) {
                originals.put(
                        id, new OversizedEntry(script, id, Long.parseLong(text(parts.get(2))), (byte[]) parts.get(3)));
            }
        }
        return entries;
    }

    private static String text(Object bytes) {
        return new String((byte[]) bytes, UTF_8);
    }
}
