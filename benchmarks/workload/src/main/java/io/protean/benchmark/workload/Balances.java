package io.protean.benchmark.workload;

import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;

/** The read model. Every contender's projector is a call of this. */
public final class Balances {
    private static final String ADD = "update balances set balance = balance + ?, deposits = deposits + 1 where id = ?";

    private final JdbcTemplate jdbc;
    private final Commits commits;

    public record Entry(String account, long amount) {}

    Balances(JdbcTemplate jdbc, Commits commits) {
        this.jdbc = jdbc;
        this.commits = commits;
    }

    public void add(String account, long amount) {
        jdbc.update(ADD, amount, account);
        commits.projecting(amount);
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
