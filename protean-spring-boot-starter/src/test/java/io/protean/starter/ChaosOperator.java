package io.protean.starter;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.springframework.dao.DataAccessException;

/** Replays the chaos run's dead letters as they come, and notes those that no failing handler explains. */
final class ChaosOperator implements AutoCloseable {

    private static final String LETTERS = """
            select subscription, d.id, cause, convert_from(body, 'UTF8')::json #>> '{data,note}' as note
            from protean_system.dead_letters d join protean_system.feeds f on f.id = d.feed_id
            """;

    final Set<Long> letters = ConcurrentHashMap.newKeySet();
    final Set<String> unexplained = ConcurrentHashMap.newKeySet();

    private final ChaosCluster cluster;
    private final CompletableFuture<?> working;
    private volatile boolean closed;

    ChaosOperator(ChaosCluster cluster) {
        this.cluster = cluster;
        this.working = Threads.start(this::work);
    }

    @Override
    public void close() {
        closed = true;
        working.join();
    }

    private int work() {
        int round = 0;
        while (!closed) {
            int node = round++ % ChaosCluster.NODES;
            subscriptionsWithLetters().forEach(subscription -> cluster.act(node, "replay", subscription));
            LockSupport.parkNanos(Duration.ofSeconds(1).toNanos());
        }
        return round;
    }

    private Set<String> subscriptionsWithLetters() {
        Set<String> subscriptions = new HashSet<>();
        try {
            cluster.sql().sql(LETTERS).query(row -> {
                subscriptions.add(row.getString("subscription"));
                letters.add(row.getLong("id"));
                // A message may use up its retries at the edge of an outage, before the breaker has opened.
                if (!String.valueOf(row.getString("note")).matches(LedgerNode.UNLUCKY)
                        && !row.getString("cause").contains(LedgerNode.PARTNER_IS_DOWN)) {
                    unexplained.add(row.getString("cause"));
                }
            });
        } catch (DataAccessException databaseIsDown) {
            return Set.of();
        }
        return subscriptions;
    }
}
