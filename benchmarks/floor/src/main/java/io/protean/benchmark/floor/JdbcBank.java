package io.protean.benchmark.floor;

import io.protean.benchmark.workload.Balances;
import io.protean.benchmark.workload.Bank;
import io.protean.benchmark.workload.Trial;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** A select, a versioned update and an insert for each deposit, and one thread that empties the events' table in batches. */
@SpringBootApplication(proxyBeanMethods = false)
class JdbcBank implements Bank, AutoCloseable {
    private static final String TAKE = """
            delete from events where id = any (array(select id from events order by id limit 100))
            returning account, amount
            """;

    private final JdbcTemplate jdbc;
    private final TransactionTemplate transactions;
    private final Balances balances;
    private final Semaphore committed = new Semaphore(0);
    private final Thread consumer = new Thread(this::consume, "consumer");

    private record Account(long balance, long version) {}

    JdbcBank(JdbcTemplate jdbc, TransactionTemplate transactions, Balances balances) {
        this.jdbc = jdbc;
        this.transactions = transactions;
        this.balances = balances;
        consumer.start();
    }

    public static void main(String[] arguments) throws Exception {
        Trial.run(arguments, JdbcBank.class);
    }

    @Override
    public void open(String account) {
        jdbc.update("insert into accounts values (?, 0, 0)", account);
    }

    @Override
    public void deposit(String id, long amount) {
        transactions.executeWithoutResult(transaction -> {
            Account account = jdbc.queryForObject(
                    "select balance, version from accounts where id = ?",
                    (row, number) -> new Account(row.getLong(1), row.getLong(2)),
                    id);
            int updated = jdbc.update(
                    "update accounts set balance = ?, version = version + 1 where id = ? and version = ?",
                    account.balance() + amount,
                    id,
                    account.version());
            if (updated != 1) {
                throw new IllegalStateException(id + " has changed since it was read");
            }
            jdbc.update("insert into events (account, amount) values (?, ?)", id, amount);
        });
        committed.release();
    }

    @Override
    public void close() {
        consumer.interrupt();
    }

    private void consume() {
        try {
            while (!Thread.currentThread().isInterrupted()) {
                committed.acquire();
                committed.drainPermits();
                if (transactions.execute(transaction -> projectBatch()) == 100) {
                    committed.release();
                }
            }
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
        }
    }

    private int projectBatch() {

        List<Balances.Entry> entries =
                jdbc.query(TAKE, (row, number) -> new Balances.Entry(row.getString(1), row.getLong(2)));
        if (!entries.isEmpty()) {
            balances.addAll(entries);
        }
        return entries.size();
    }
}
