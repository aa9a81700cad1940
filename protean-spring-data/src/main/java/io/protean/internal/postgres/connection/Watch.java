package io.protean.internal.postgres.connection;

import java.lang.management.ManagementFactory;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.LoggerFactory;

/** One thread's use of a connection, for a statement or a transaction. */
final class Watch {
    /** Between two looks. A blocked thread uses none, unless something like a profiler's signal wakes it. */
    private static final long CPU_NANOS_OF_SURE_WORK = 500_000;

    private static final int LONGEST_STATEMENT_START = 200;

    private final Connection connection;
    private final Wire wire;
    private final Thread thread = Thread.currentThread();
    private final long began = System.nanoTime();
    private volatile String statement = "";
    private volatile long mark;
    private boolean ended;
    private boolean wasCut;
    private long endedAt;
    private boolean waiting;
    private long waitingSince;
    private long movedAt;
    private long cpuNanos;
    private boolean serverIsSending;

    Watch(Connection connection, Wire wire) {
        this.connection = connection;
        this.wire = wire;
    }

    Wire wire() {
        return wire;
    }

    Thread thread() {
        return thread;
    }

    synchronized void runs(String sql) {
        statement = sql;
        waiting = false;
    }

    /** The start of the engine's last statement, as far as the server shows it unchanged. It is empty if there was none. */
    String statementStart() {
        String sql = statement;
        int parameter = sql.indexOf('?');
        return sql.substring(0, Math.min(parameter < 0 ? sql.length() : parameter, LONGEST_STATEMENT_START))
                .strip();
    }

    /** Returns the key of an advisory lock by which the transaction will be known, even behind a pooler. */
    long mark() {
        if (mark == 0) {
            mark = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
        }
        return mark;
    }

    /** That key, or 0. */
    long markIfAny() {
        return mark;
    }

    Duration age() {
        return since(began);
    }

    /** Notes whether the thread waits for the server, and returns for how long it has been seen to. It pauses the JVM briefly. */
    @SuppressWarnings("deprecation") // threadId() needs Java 19.
    synchronized Duration observe() {
        Wire.Wait wait = ended ? Wire.Wait.NONE : wire.waitOf(thread);
        if (wait == Wire.Wait.NONE) {
            waiting = false;
            return Duration.ZERO;
        }
        long now = System.nanoTime();
        long used = ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId());
        if (!waiting) {
            waiting = true;
            waitingSince = now;
            movedAt = now;
            serverIsSending = false;
        } else if (hasMoved(used, wait == Wire.Wait.WRITING || serverIsSending)) {
            movedAt = now;
        }
        cpuNanos = used;
        return since(waitingSince);
    }

    synchronized void serverIsSending(boolean isSending) {
        serverIsSending = isSending;
    }

    /** The time since the wait began or, once the connection has been given back, since then. */
    synchronized Duration waited() {
        return since(ended ? endedAt : waitingSince);
    }

    /** The time since the thread last seemed to send or receive. */
    synchronized Duration stillFor() {
        return since(movedAt);
    }

    /** After this the connection may be somebody else's. */
    synchronized void end() {
        if (!ended) {
            ended = true;
            endedAt = System.nanoTime();
        }
    }

    synchronized boolean hasEnded() {
        return ended;
    }

    /** Returns false if the wait is over. */
    synchronized boolean abort() {
        if (observe().isZero()) {
            return false;
        }
        wire.abort();
        end();
        return true;
    }

    /** Closes the socket whether or not the thread waits for it. Returns false if the connection has been given back. */
    synchronized boolean cut() {
        if (ended) {
            return false;
        }
        wire.abort();
        end();
        wasCut = true;
        return true;
    }

    /** With no mark, a backend is known only once its statement has run for a while, which that of a cut connection may not have. */
    synchronized boolean isTooFreshToEnd() {
        return wasCut && mark == 0 && since(endedAt).compareTo(Duration.ofMillis(2500)) < 0;
    }

    /** Closes the pool's handle of a connection that has been cut. The thread's own close then does nothing. */
    void giveBack() {
        try {
            connection.close();
        } catch (SQLException | RuntimeException expected) {
            LoggerFactory.getLogger(Watch.class)
                    .debug("The pool could not reset a connection that had been cut", expected);
        }
    }

    /**
     * A transfer may take next to no CPU, so only a thread that has not run at all counts as still. The time of a virtual
     * thread is unknown, which shows as -1. If such a transfer is in fact dead, TCP's retransmissions end it.
     */
    private boolean hasMoved(long used, boolean inTransfer) {
        return inTransfer ? used < 0 || used != cpuNanos : used - cpuNanos > CPU_NANOS_OF_SURE_WORK;
    }

    private static Duration since(long nanoTime) {
        return Duration.ofNanos(System.nanoTime() - nanoTime);
    }
}
