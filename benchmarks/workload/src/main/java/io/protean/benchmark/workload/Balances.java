package io.protean.benchmark.workload;

import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

/** The read model. Every contender's projector is a call of this. */
public final class Balances {
    private static final String ADD = "update balances set balance = balance + ?, deposits = deposits + 1 where id = ?";

    /** The same as {@code set local}, without a round trip of its own. */
    private static final String ADD_ASYNC = ADD + " and set_config('synchronous_commit', 'off', true) = 'off'";

    private final JdbcTemplate jdbc;
    private final Commits commits;
    private volatile String add = ADD;

    public record Entry(String account, long amount) {}

    Balances(JdbcTemplate jdbc, Commits commits) {
        this.jdbc = jdbc;
        this.commits = commits;
    }

    public void add(String account, long amount) {
        jdbc.update(add, amount, account);
        commits.projecting(amount);
    }

    /** For a projector that has changed the row by other means, in the open transaction. */
    public void added(long amount) {
        commits.projecting(amount);
    }

    /** Sets whether the transactions that call {@link #add} wait for the disk, as far as that is up to the read model. */
    void commitSynchronously(boolean synchronously) {
        add = synchronously ? ADD : ADD_ASYNC;
    }

    /** One round trip for all, which only the floor may use. */
    public void addAll(List<Entry> entries) {
        jdbc.batchUpdate(
                ADD,
                entries.stream()
                        .map(entry -> new Object[] {entry.amount(), entry.account()})
                        .toList());
        entries.forEach(entry -> commits.projecting(entry.amount()));
    }
}
