package io.protean.benchmark.workload;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.springframework.jdbc.core.JdbcTemplate;

/** Sends deposits, and remembers what the read model must come to. Each amount is used once, and so names its event. */
public final class Callers {
    public static final int ACCOUNTS = 1000;
    public static final int THREADS = 8;

    /** A multiple of the accounts, so that all get as many deposits. */
    private static final int WARM_UP_STEP = 2 * ACCOUNTS;

    private final Bank bank;
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLongArray balances = new AtomicLongArray(ACCOUNTS);
    private final AtomicLongArray deposits = new AtomicLongArray(ACCOUNTS);

    Callers(Bank bank) {
        this.bank = bank;
    }

    public static String id(int account) {
        return "account-" + account;
    }

    /** Returns the account of a caller's nth command. No two callers share one. */
    public static int accountOf(int caller, int n) {
        return (n * THREADS + caller) % ACCOUNTS;
    }

    /** Runs a task for each caller, side by side, and waits for all. */
    public static void inParallel(IntConsumer caller) {
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        try {
            CompletableFuture.allOf(IntStream.range(0, THREADS)
                            .mapToObj(number -> CompletableFuture.runAsync(() -> caller.accept(number), threads))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        } finally {
            threads.shutdownNow();
        }
    }

    /** Sends so many commands, as fast as they are answered. */
    public void send(int commands) {
        sendAtMost(THREADS, commands);
    }

    /**
     * As {@link #send}, but two callers at a time while the JIT compiler is busy. Eight leave it so little of two cores that it
     * is still at work long after the warm-up, and the figures would show its queue.
     */
    void warmUp(int commands) {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        boolean busy = true;
        for (int left = commands; left > 0; left -= WARM_UP_STEP) {
            long compiled = compiler.getTotalCompilationTime();
            long start = System.nanoTime();
            sendAtMost(busy ? 2 : THREADS, Math.min(left, WARM_UP_STEP));
            long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
            busy = compiler.getTotalCompilationTime() - compiled > millis / 2;
        }
    }

    private void sendAtMost(int atOnce, int commands) {
        Semaphore turns = new Semaphore(atOnce);
        inParallel(caller -> {
            turns.acquireUninterruptibly();
            try {
                for (int n = 0; n * THREADS + caller < commands; n++) {
                    deposit(accountOf(caller, n));
                }
            } finally {
                turns.release();
            }
        });
    }

    public void deposit(int account) {
        bank.deposit(id(account), nextAmount(account));
    }

    /** Books a deposit that the caller is about to make. */
    public long nextAmount(int account) {
        long amount = sent.incrementAndGet();
        balances.addAndGet(account, amount);
        deposits.incrementAndGet(account);
        return amount;
    }

    public long sent() {
        return sent.get();
    }

    void openAccounts() {
        inParallel(caller -> IntStream.range(0, ACCOUNTS / THREADS).forEach(n -> bank.open(id(accountOf(caller, n)))));
    }

    /** Fails unless every row of the read model has had each of its deposits once. */
    void check(JdbcTemplate jdbc) {
        Map<String, List<Long>> rows = new HashMap<>();
        jdbc.query("select id, balance, deposits from balances", row -> {
            rows.put(row.getString(1), List.of(row.getLong(2), row.getLong(3)));
        });
        for (int account = 0; account < ACCOUNTS; account++) {
            List<Long> expected = List.of(balances.get(account), deposits.get(account));
            if (!expected.equals(rows.get(id(account)))) {
                throw new IllegalStateException("The balance and the deposits of " + id(account) + " are "
                        + rows.get(id(account)) + ", and should be " + expected);
            }
        }
    }
}
