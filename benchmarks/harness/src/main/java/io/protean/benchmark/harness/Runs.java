package io.protean.benchmark.harness;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The figures of every trial that has run. */
final class Runs {
    private final List<Run> all = new ArrayList<>();
    private final List<String> failures = new ArrayList<>();

    /** A figure has a value for each time that its phase ran. */
    record Run(String trial, int round, Map<String, List<Double>> figures) {}

    record Spread(double median, double min, double max, int count) {
        static Spread of(List<Double> values) {
            List<Double> sorted = values.stream().sorted().toList();
            int last = sorted.size() - 1;
            return new Spread(
                    (sorted.get(last / 2) + sorted.get((last + 1) / 2)) / 2,
                    sorted.get(0),
                    sorted.get(last),
                    sorted.size());
        }
    }

    void add(Run run) {
        all.add(run);
    }

    void fail(String reason) {
        failures.add(reason);
    }

    List<String> failures() {
        return List.copyOf(failures);
    }

    /** What a reader must know before believing the figures. */
    List<String> warnings() {
        List<String> warnings = new ArrayList<>(failures);
        all.forEach(run -> run.figures().forEach((figure, values) -> {
            if (figure.endsWith("missed_rate")) {
                warnings.add(run.trial() + " fell behind its schedule in round " + run.round() + ": " + figure + " "
                        + values);
            }
        }));
        return warnings;
    }

    List<Run> all() {
        return List.copyOf(all);
    }

    /** By trial, in the order of their first runs, and then by figure. */
    Map<String, Map<String, Spread>> summary() {
        Map<String, Map<String, Spread>> summary = new LinkedHashMap<>();
        for (Run run : all) {
            run.figures()
                    .keySet()
                    .forEach(figure -> summary.computeIfAbsent(run.trial(), first -> new TreeMap<>())
                            .put(figure, spread(run.trial(), figure).orElseThrow()));
        }
        return summary;
    }

    Optional<Spread> spread(String trial, String figure) {
        List<Double> values = all.stream()
                .filter(run -> run.trial().equals(trial))
                .flatMap(run -> run.figures().getOrDefault(figure, List.of()).stream())
                .toList();
        return values.isEmpty() ? Optional.empty() : Optional.of(Spread.of(values));
    }
}
