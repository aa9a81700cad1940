package io.protean.internal.postgres.connection;

import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.Signal;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/**
 * Frees the threads whose connections have fallen silent, as after a failover. No timeout can tell those from a slow
 * statement, so the server is asked whether it is working on what the thread waits for.
 */
public final class Watchdog implements AutoCloseable {
    private static final Logger logger = LoggerFactory.getLogger(Watchdog.class);
    private static final Duration TICK = Duration.ofSeconds(1);
    private static final Duration PATIENCE = Duration.ofSeconds(4);
    private static final Duration PATIENCE_WITH_NOBODY_TO_ASK = Duration.ofSeconds(30);

    private final DataSource dataSource;
    private final HeartbeatConnection asker;
    private final Backends backends;
    private final Set<Watch> watches = ConcurrentHashMap.newKeySet();
    private final Map<Thread, Long> borrowingSince = new ConcurrentHashMap<>();
    private final Map<Watch, Look> looks = new HashMap<>();
    private final AtomicBoolean warnedOfHiddenDriver = new AtomicBoolean();
    private final Signal signal = new Signal();
    private final Loop loop;
    private long renewedAt = System.nanoTime();
    private boolean poolWasSlow;
    private @Nullable Deadline unreachableUntil;

    /** What the server last said about a wait, and when to ask again. */
    private record Look(boolean silent, Deadline next) {}

    /** Starts its thread. The asker is closed along with it. */
    public Watchdog(DataSource dataSource, HeartbeatConnection asker) {
        this.dataSource = dataSource;
        this.asker = asker;
        this.backends = new Backends(asker);
        this.loop = Loop.start("watchdog", this::step, signal);
    }

    /** The data source, with each connection watched until it is closed. */
    public DataSource watched() {
        return new DelegatingDataSource(dataSource) {
            @Override
            public Connection getConnection() throws SQLException {
                Connection connection = borrow();
                Watch watch = watch(connection);
                return watch == null
                        ? connection
                        : Loan.of(connection, watch::runs, () -> {
                            release(watch);
                            connection.close();
                        });
            }
        };
    }

    /**
     * Closes the connections that a thread is using. A backend that is busy does not notice that, so the next step ends it.
     *
     * @return for each, what gives it back to the pool
     */
    public List<Runnable> cut(Thread thread) {
        List<Runnable> handles = new ArrayList<>();
        for (Watch watch : watches) {
            if (watch.thread().equals(thread) && watch.cut()) {
                handles.add(watch::giveBack);
            }
        }
        signal.raise();
        return handles;
    }

    /** The watch must be released before the connection is. Returns null if the driver is out of reach. */
    @Nullable
    Watch watch(Connection connection) {
        Wire wire = Wire.of(connection);
        if (wire == null) {
            if (!warnedOfHiddenDriver.getAndSet(true)) {
                logger.warn(
                        "A {} did not unwrap to the PostgreSQL driver's connection. Such a connection is not noticed if it"
                                + " falls silent, and a handler-timeout cannot free its locks: make unwrap reach the driver, or set the"
                                + " driver's socketTimeout.",
                        connection.getClass().getName());
            }
            return null;
        }
        Watch watch = new Watch(connection, wire);
        watches.add(watch);
        return watch;
    }

    /** The watch of a lost connection stays until its backend has been ended. */
    void release(Watch watch) {
        watch.end();
        if (!watch.wire().isClosed()) {
            watches.remove(watch);
        }
    }

    @Override
    public void close() {
        loop.interrupt();
        loop.join(Deadline.in(TICK));
        asker.close();
    }

    private Connection borrow() throws SQLException {
        borrowingSince.put(Thread.currentThread(), System.nanoTime());
        try {
            return dataSource.getConnection();
        } finally {
            borrowingSince.remove(Thread.currentThread());
        }
    }

    private Duration step() {
        asker.releaseIfUnused();
        checkPool();
        looks.keySet().retainAll(watches);
        boolean reachable = true;
        for (Watch watch : watches) {
            if (watch.hasEnded()) {
                reachable = reachable && (watch.isTooFreshToEnd() || ask(() -> endBackend(watch)));
            } else if (watch.age().compareTo(TICK) < 0 || watch.observe().compareTo(PATIENCE) < 0) {
                looks.remove(watch);
            } else if (!reachable || !ask(() -> look(watch))) {
                reachable = false;
                giveUpIfHopeless(watch);
            }
        }
        if (reachable) {
            unreachableUntil = null;
        } else if (unreachableUntil == null) {
            unreachableUntil = Deadline.in(PATIENCE_WITH_NOBODY_TO_ASK);
        }
        return TICK;
    }

    /** It takes two looks, since an answer may be on its way during one. */
    private void look(Watch watch) {
        Look last = looks.get(watch);
        if (last != null && !last.next().hasPassed()) {
            return;
        }
        Backends.State state = backends.stateOf(watch);
        watch.serverIsSending(state == Backends.State.SENDING);
        boolean silent = switch (state) {
            case GONE -> true;
            case SENDING, AWAITING_CLIENT -> watch.stillFor().compareTo(PATIENCE) >= 0;
            case WORKING, UNKNOWN -> false;
        };
        looks.put(watch, new Look(silent, Deadline.in(silent ? TICK : PATIENCE)));
        if (silent && last != null && last.silent() && abort(watch, "is not working on it")) {
            renewPoolUnlessDoneSince(System.nanoTime() - watch.age().toNanos());
            endBackend(watch);
        }
    }

    /** The engine's own statements can simply be repeated. A transaction may be a slow handler's, and has to wait. */
    private void giveUpIfHopeless(Watch watch) {
        if (asker.isExclusive()
                && unreachableUntil != null
                && unreachableUntil.hasPassed()
                && watch.markIfAny() == 0
                && !watch.statementStart().isEmpty()) {
            abort(watch, "takes no new connection either");
        }
    }

    private static boolean abort(Watch watch, String reason) {
        Duration waited = watch.waited();
        boolean aborted = watch.abort();
        if (aborted) {
            logger.warn(
                    "Closed the connection of {}: it has waited {}s for an answer, and PostgreSQL {}",
                    watch.thread().getName(),
                    waited.toSeconds(),
                    reason);
        }
        return aborted;
    }

    private void endBackend(Watch watch) {
        if (watch.wire().isClosed()) {
            try {
                backends.end(watch);
            } catch (DataAccessException failure) {
                if (!(failure.getCause() instanceof SQLException refusal && "42501".equals(refusal.getSQLState()))) {
                    throw failure;
                }
                logger.warn(
                        "The transaction of a lost connection keeps its locks. Grant pg_signal_backend to the role: {}",
                        refusal.getMessage());
            }
        }
        watches.remove(watch);
    }

    /** A pool that keeps a caller waiting while it has idle connections is validating silent ones, one after another. */
    private void checkPool() {
        long longAgo = System.nanoTime() - TICK.multipliedBy(2).toNanos();
        boolean slow = borrowingSince.values().stream().anyMatch(since -> since - renewedAt > 0 && longAgo - since > 0)
                && Pool.behind(dataSource).hasIdleConnections();
        if (slow && poolWasSlow) {
            renewPoolUnlessDoneSince(System.nanoTime());
        }
        poolWasSlow = slow;
    }

    private void renewPoolUnlessDoneSince(long nanoTime) {
        if (nanoTime - renewedAt > 0) {
            Pool.behind(dataSource).renewConnections();
            renewedAt = System.nanoTime();
        }
    }

    /** Returns whether there was an answer. The heartbeat, which has the same connection, reports an outage. */
    private static boolean ask(Runnable question) {
        try {
            question.run();
            return true;
        } catch (DataAccessException failure) {
            logger.debug("PostgreSQL could not be asked about a connection", failure);
            return false;
        }
    }
}
