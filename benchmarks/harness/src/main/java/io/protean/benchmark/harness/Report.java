package io.protean.benchmark.harness;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import tools.jackson.databind.json.JsonMapper;

/** The results, for people and as JSON. */
record Report(Runs runs, Map<String, Object> setting) {
    void print(PrintStream out) {
        out.printf("%n%-24s %-44s %12s %12s %12s%n", "trial", "figure", "median", "min", "max");
        runs.summary()
                .forEach((trial, figures) -> figures.forEach((figure, spread) -> out.printf(
                        Locale.ROOT,
                        "%-24s %-44s %,12.2f %,12.2f %,12.2f%n",
                        trial,
                        figure,
                        spread.median(),
                        spread.min(),
                        spread.max())));
        out.println();
        for (Target target : Target.ALL) {
            target.ratioIn(runs)
                    .ifPresent(ratio -> out.printf(
                            Locale.ROOT,
                            "%-28s %5.2f  %-6s (%s %s)%n",
                            target.key(),
                            ratio,
                            target.isMetBy(ratio) ? "met" : "missed",
                            target.higherIsBetter() ? "at least" : "at most",
                            target.bound()));
        }
        runs.warnings().forEach(warning -> out.println("WARNING: " + warning));
    }

    void write(Path file) {
        Map<String, Double> ratios = new LinkedHashMap<>();
        Target.ALL.forEach(target -> target.ratioIn(runs).ifPresent(ratio -> ratios.put(target.key(), ratio)));
        JsonMapper.shared()
                .writerWithDefaultPrettyPrinter()
                .writeValue(
                        file,
                        new TreeMap<>(Map.of(
                                "ratios",
                                ratios,
                                "setting",
                                setting,
                                "summary",
                                runs.summary(),
                                "runs",
                                runs.all(),
                                "warnings",
                                runs.warnings())));
    }
}
