package io.protean.test.conformance;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Lets several threads try the same thing at the same moment. */
final class Race {
    private static final int RUNNERS = 4;

    private Race() {}

    /** Returns for how many the attempt was true. */
    static long winnersOf(BooleanSupplier attempt) {
        Phaser start = new Phaser(RUNNERS);
        List<CompletableFuture<Boolean>> runners = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> {
                            start.arriveAndAwaitAdvance();
                            return attempt.getAsBoolean();
                        },
                        work -> new Thread(work, "conformance-race").start()))
                .limit(RUNNERS)
                .toList();
        return runners.stream().filter(CompletableFuture::join).count();
    }
}
