package io.protean.benchmark.harness;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The figures of every trial that has run. */
final class Runs {
    private final List<Run> all = new ArrayList<>();

    record Run(String trial, int round, Map<String, Double> figures) {}

    record Spread(double median, double min, double max) {
        static Spread of(List<Double> values) {
            List<Double> sorted = values.stream().sorted().toList();
            int last = sorted.size() - 1;
            return new Spread((sorted.get(last / 2) + sorted.get((last + 1) / 2)) / 2, sorted.get(0), sorted.get(last));
        }
    }

    void add(Run run) {
        all.add(run);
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
                .flatMap(run -> Stream.ofNullable(run.figures().get(figure)))
                .toList();
        return values.isEmpty() ? Optional.empty() : Optional.of(Spread.of(values));
    }
}
