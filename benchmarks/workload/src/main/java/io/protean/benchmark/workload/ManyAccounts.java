package io.protean.benchmark.workload;

import java.util.Map;
import java.util.stream.IntStream;
import org.springframework.jdbc.core.JdbcTemplate;

/** Opens far more accounts than a cache holds, hundreds to a transaction. */
record ManyAccounts(Bank bank, Callers callers, Commits commits, JdbcTemplate jdbc, Sizes sizes) implements Phase {
    private static final int PER_TRANSACTION = 500;

    @Override
    public Map<String, Double> run() {
        int accounts = sizes.manyAccounts();
        jdbc.update(
                "insert into balances select 'account-' || n, 0, 0 from generate_series(?, ?) n",
                Callers.ACCOUNTS,
                accounts - 1);
        Callers.inParallel(caller -> {
            for (int first = Callers.ACCOUNTS + caller * PER_TRANSACTION;
                    first < accounts;
                    first += Callers.THREADS * PER_TRANSACTION) {
                bank.openAll(IntStream.range(first, Math.min(first + PER_TRANSACTION, accounts))
                        .mapToObj(Callers::id)
                        .toList());
            }
        });
        // The consumer has passed the openings once it has projected deposits that came after them.
        callers.send(Callers.THREADS);
        commits.awaitProjected(callers.sent());
        // Otherwise autovacuum would do this during some timed phases, and not during others.
        jdbc.execute("vacuum analyze");
        return Map.of();
    }
}
