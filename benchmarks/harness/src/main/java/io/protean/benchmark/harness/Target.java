package io.protean.benchmark.harness;

import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * A ratio of two medians from one run.
 *
 * @param others the trials to compare with, of which the best counts
 */
record Target(
        String key,
        String trial,
        String figure,
        List<String> others,
        String otherFigure,
        boolean higherIsBetter,
        double bound) {
    private static final String RATE = "events_per_second";
    private static final List<String> AXON = List.of("axon-tracking", "axon-pooled");
    private static final String BACKLOG = "protean-backlog";

    static final List<Target> ALL = List.of(
            new Target("end_to_end_vs_axon", "protean", RATE, AXON, RATE, true, 1.4),
            new Target("end_to_end_vs_modulith", "protean", RATE, List.of("modulith"), RATE, true, 1.8),
            new Target("end_to_end_vs_floor", "protean", RATE, List.of("floor"), RATE, true, 0.65),
            new Target("event_sourced_vs_axon", "protean-sourced", RATE, List.of("axon-sourced"), RATE, true, 1.4),
            new Target("drain_vs_axon", "protean", "drain_per_second", AXON, "drain_per_second", true, 1.5),
            new Target("p99_vs_modulith", "protean", "p99_ms", List.of("modulith"), "p99_ms", false, 2),
            new Target("p99_with_backfill", "protean", "backfill_p99_ms", List.of("protean"), "p99_ms", false, 2),
            new Target(
                    "drain_at_ten_times",
                    BACKLOG,
                    "long_drain_per_second",
                    List.of(BACKLOG),
                    "short_drain_per_second",
                    true,
                    0.9),
            new Target("memory_vs_axon", "protean", "resident_mb", AXON, "resident_mb", false, 0.9));

    /** It is empty unless all of its trials have run. */
    Optional<Double> ratioIn(Runs runs) {
        List<Double> medians = others.stream()
                .flatMap(other -> runs.spread(other, otherFigure).stream())
                .map(Runs.Spread::median)
                .toList();
        return runs.spread(trial, figure)
                .filter(ours -> medians.size() == others.size())
                .map(ours -> ours.median() / (higherIsBetter ? Collections.max(medians) : Collections.min(medians)));
    }

    boolean isMetBy(double ratio) {
        return higherIsBetter ? ratio >= bound : ratio <= bound;
    }
}
