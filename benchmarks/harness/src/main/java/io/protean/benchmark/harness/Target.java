package io.protean.benchmark.harness;

import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * A ratio of two medians from one run.
 *
 * @param otherFigures those of the other trial to compare with, of which the best counts
 */
record Target(
        String key,
        String trial,
        String figure,
        String other,
        List<String> otherFigures,
        boolean higherIsBetter,
        double bound) {
    private static final String RATE = "events_per_second";
    private static final String COLD = "cold_" + RATE;
    private static final String WAL = "wal_bytes_per_event";
    private static final String DRAIN = "drain_per_second";
    private static final String BACKLOG = "protean-backlog";

    static final List<Target> ALL = List.of(
            atLeast(1.4, "end_to_end_vs_axon", "protean", RATE, "axon", RATE, "pooled_" + RATE),
            atLeast(2.2, "end_to_end_vs_modulith", "protean", RATE, "modulith", RATE),
            atLeast(1.3, "unbatched_vs_modulith", "protean", "unbatched_" + RATE, "modulith", RATE),
            atLeast(0.7, "end_to_end_vs_floor", "protean", RATE, "floor", RATE),
            atLeast(1.6, "event_sourced_vs_axon", "protean-sourced", RATE, "axon-sourced", RATE, "disruptor_" + RATE),
            atLeast(
                    1.2,
                    "event_sourced_cold_vs_axon",
                    "protean-sourced",
                    COLD,
                    "axon-sourced",
                    COLD,
                    "disruptor_" + COLD),
            atLeast(1.5, "kafka_vs_modulith", "protean-kafka", RATE, "modulith-kafka", RATE, "batching_" + RATE),
            atLeast(1.5, "drain_vs_axon", "protean", DRAIN, "axon", DRAIN, "pooled_" + DRAIN),
            atLeast(0.9, "drain_at_ten_times", BACKLOG, "long_" + DRAIN, BACKLOG, "short_" + DRAIN),
            atMost(1.5, "p50_vs_modulith", "protean", "p50_ms", "modulith", "p50_ms"),
            atMost(2, "p99_vs_modulith", "protean", "p99_ms", "modulith", "p99_ms"),
            atMost(1, "p99_loaded_vs_modulith", "protean", "loaded_p99_ms", "modulith", "loaded_p99_ms"),
            atMost(2, "p99_with_backfill", "protean", "backfill_p99_ms", "protean", "p99_ms"),
            atMost(2, "wal_vs_axon", "protean", WAL, "axon", WAL, "pooled_" + WAL),
            atMost(0.9, "memory_vs_axon", "protean", "resident_mb", "axon", "resident_mb"),
            atMost(1.15, "startup_vs_axon", "protean", "startup_seconds", "axon", "startup_seconds"));

    private static Target atLeast(
            double bound, String key, String trial, String figure, String other, String... otherFigures) {
        return new Target(key, trial, figure, other, List.of(otherFigures), true, bound);
    }

    private static Target atMost(
            double bound, String key, String trial, String figure, String other, String... otherFigures) {
        return new Target(key, trial, figure, other, List.of(otherFigures), false, bound);
    }

    /** It is empty unless all of its figures have been measured. */
    Optional<Double> ratioIn(Runs runs) {
        List<Double> medians = otherFigures.stream()
                .flatMap(otherFigure -> runs.spread(other, otherFigure).stream())
                .map(Runs.Spread::median)
                .toList();
        return runs.spread(trial, figure)
                .filter(ours -> medians.size() == otherFigures.size())
                .map(ours -> ours.median() / (higherIsBetter ? Collections.max(medians) : Collections.min(medians)));
    }

    boolean isMetBy(double ratio) {
        return higherIsBetter ? ratio >= bound : ratio <= bound;
    }
}
