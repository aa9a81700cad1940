package io.protean.benchmark.workload;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Sends deposits, and books each in the ledger. */
public final class Callers {
    public static final int ACCOUNTS = 1000;
    public static final int THREADS = 8;

    /** A multiple of the accounts, so that all get as many deposits. */
    private static final int WARM_UP_STEP = 2 * ACCOUNTS;

    private final Bank bank;
    private final Ledger ledger;

    Callers(Bank bank, Ledger ledger) {
        this.bank = bank;
        this.ledger = ledger;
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

    /** As {@link #send}, but each caller picks at random from its share of so many accounts. */
    void sendAtRandom(int commands, int accounts) {
        inParallel(caller -> {
            for (int n = caller; n < commands; n += THREADS) {
                deposit(ThreadLocalRandom.current().nextInt(accounts / THREADS) * THREADS + caller);
            }
        });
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
        return ledger.book(id(account));
    }

    public long sent() {
        return ledger.sent();
    }

    void openAccounts() {
        inParallel(caller -> IntStream.range(0, ACCOUNTS / THREADS).forEach(n -> bank.open(id(accountOf(caller, n)))));
    }
}
