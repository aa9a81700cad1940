package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Arranges races. */
final class Threads {

    private Threads() {}

    static <R> CompletableFuture<R> start(Supplier<R> work) {
        return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
    }

    /** Runs work in another thread, and so outside this thread's transaction, and waits for it. */
    static <R> R elsewhere(Supplier<R> work) {
        return start(work).orTimeout(30, TimeUnit.SECONDS).join();
    }

    static void inParallel(int threads, IntConsumer work) {
        IntStream.range(0, threads)
                .mapToObj(number -> start(() -> {
                    work.accept(number);
                    return number;
                }))
                .toList()
                .forEach(CompletableFuture::join);
    }

    /** Returns an action that holds its first callers until that many have arrived. Later callers pass. */
    static Runnable meeting(int parties) {
        CountDownLatch arrivals = new CountDownLatch(parties);
        return () -> {
            arrivals.countDown();
            waitFor(arrivals);
        };
    }

    static void waitFor(CountDownLatch latch) {
        try {
            assertThat(latch.await(60, TimeUnit.SECONDS)).as("latch opened").isTrue();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
