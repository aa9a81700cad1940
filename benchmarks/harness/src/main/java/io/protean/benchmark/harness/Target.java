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
    private static final String DRAIN = "drain_per_second";
    private static final String BACKLOG = "protean-backlog";

    static final List<Target> ALL = List.of(
            new Target("end_to_end_vs_axon", "protean", RATE, "axon", List.of(RATE, "pooled_" + RATE), true, 1.4),
            new Target("end_to_end_vs_modulith", "protean", RATE, "modulith", List.of(RATE), true, 1.8),
            new Target("end_to_end_vs_floor", "protean", RATE, "floor", List.of(RATE), true, 0.65),
            new Target("event_sourced_vs_axon", "protean-sourced", RATE, "axon-sourced", List.of(RATE), true, 1.4),
            new Target("drain_vs_axon", "protean", DRAIN, "axon", List.of(DRAIN, "pooled_" + DRAIN), true, 1.5),
            new Target("p99_vs_modulith", "protean", "p99_ms", "modulith", List.of("p99_ms"), false, 2),
            new Target("p99_with_backfill", "protean", "backfill_p99_ms", "protean", List.of("p99_ms"), false, 2),
            new Target("drain_at_ten_times", BACKLOG, "long_" + DRAIN, BACKLOG, List.of("short_" + DRAIN), true, 0.9),
            new Target("memory_vs_axon", "protean", "resident_mb", "axon", List.of("resident_mb"), false, 0.9));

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
