package io.protean.benchmark.workload;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;

/** What the read model must come to. A JVM uses each amount once, so an amount names its event. */
final class Ledger {
    private final AtomicLong sent = new AtomicLong();
    private final Map<String, Totals> accounts = new ConcurrentHashMap<>();

    record Totals(long balance, long deposits) {
        Totals plus(Totals other) {
            return new Totals(balance + other.balance, deposits + other.deposits);
        }
    }

    /** Books a deposit that is about to be made, and returns its amount. */
    long book(String account) {
        long amount = sent.incrementAndGet();
        accounts.merge(account, new Totals(amount, 1), Totals::plus);
        return amount;
    }

    long sent() {
        return sent.get();
    }

    /** Empties the ledger into one line, for the replica that checks the read model. No caller may be at work. */
    String handOver() {
        String line = accounts.entrySet().stream()
                .map(entry -> entry.getKey() + " " + entry.getValue().balance() + " "
                        + entry.getValue().deposits())
                .collect(Collectors.joining(","));
        accounts.clear();
        sent.set(0);
        return line;
    }

    void takeOver(String line) {
        for (String entry : line.split(",", -1)) {
            String[] fields = entry.split(" ", -1);
            Totals totals = new Totals(Long.parseLong(fields[1]), Long.parseLong(fields[2]));
            accounts.merge(fields[0], totals, Totals::plus);
            sent.addAndGet(totals.deposits());
        }
    }

    /** Fails unless every row of the read model has had each of its deposits once, and no other. */
    void check(JdbcTemplate jdbc) {
        Map<String, Totals> rows = new HashMap<>();
        jdbc.query("select id, balance, deposits from balances where balance <> 0 or deposits <> 0", row -> {
            rows.put(row.getString(1), new Totals(row.getLong(2), row.getLong(3)));
        });
        check(rows);
    }

    void check(Map<String, Totals> rows) {
        Stream.concat(accounts.keySet().stream(), rows.keySet().stream()).forEach(id -> {
            if (!Objects.equals(accounts.get(id), rows.get(id))) {
                throw new IllegalStateException(id + " has " + rows.get(id) + ", and should have " + accounts.get(id));
            }
        });
    }
}
