package io.protean.benchmark.workload;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.IntStream;

/** What all processes together have used, PostgreSQL and Redis among them. */
final class Machine {
    private static final Path STAT = Path.of("/proc/stat");
    private static final Duration TICK = Duration.ofMillis(10);

    private Machine() {}

    /** Only Linux tells. */
    static Optional<Duration> cpuTime() throws IOException {
        if (!Files.exists(STAT)) {
            return Optional.empty();
        }
        String[] ticks = Files.readAllLines(STAT).get(0).split(" +", -1);
        // User, nice, system and the two kinds of interrupt. The others are idle, waiting or another guest's.
        return Optional.of(TICK.multipliedBy(IntStream.of(1, 2, 3, 6, 7)
                .mapToLong(column -> Long.parseLong(ticks[column]))
                .sum()));
    }
}
