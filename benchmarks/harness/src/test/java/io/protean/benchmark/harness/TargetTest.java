package io.protean.benchmark.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TargetTest {
    private final Runs runs = new Runs();

    @Test
    void comparesMediansWithTheBetterOfAxonsProcessors() {
        add("protean", 900, 300);
        add("protean", 3000, 100);
        add("protean", 3100, 200);
        add("axon", 1000, 400);
        runs.add(new Runs.Run("axon", 1, Map.of("pooled_events_per_second", List.of(1500.0))));

        assertThat(target("end_to_end_vs_axon").ratioIn(runs)).contains(2.0);
        assertThat(target("memory_vs_axon").ratioIn(runs)).contains(0.5);
    }

    @Test
    void givesNoRatioWhileAProcessorIsMissing() {
        add("protean", 3000, 100);
        add("axon", 1000, 400);

        assertThat(target("end_to_end_vs_axon").ratioIn(runs)).isEmpty();
    }

    @Test
    void everyTargetNamesTrialsOfTheFullPlan() {
        List<String> trials =
                Plan.named("full").trials().stream().map(Trial::name).toList();

        assertThat(Target.ALL)
                .hasSize(16)
                .allSatisfy(target -> assertThat(trials).contains(target.trial(), target.other()));
    }

    @Test
    void comparesWalWithAxonsLowerFigure() {
        runs.add(new Runs.Run("protean", 1, Map.of("wal_bytes_per_event", List.of(1800.0))));
        runs.add(new Runs.Run(
                "axon",
                1,
                Map.of("wal_bytes_per_event", List.of(1000.0), "pooled_wal_bytes_per_event", List.of(900.0))));

        assertThat(target("wal_vs_axon").ratioIn(runs)).contains(2.0);
    }

    @Test
    void comparesKafkaWithTheBetterOfModulithsSettings() {
        add("protean-kafka", 3000, 1);
        add("modulith-kafka", 1000, 1);
        runs.add(new Runs.Run("modulith-kafka", 1, Map.of("batching_events_per_second", List.of(2000.0))));

        assertThat(target("kafka_vs_modulith").ratioIn(runs)).contains(1.5);
    }

    @Test
    void countsEachRepetitionWithinAJvm() {
        runs.add(new Runs.Run("protean", 1, Map.of("events_per_second", List.of(100.0, 200.0))));
        add("protean", 900, 1);
        add("floor", 400, 1);

        assertThat(target("end_to_end_vs_floor").ratioIn(runs)).contains(0.5);
    }

    @Test
    void warnsOfARateThatWasNotReached() {
        add("protean", 900, 1);
        runs.add(new Runs.Run("modulith", 1, Map.of("loaded_missed_rate", List.of(800.0))));

        assertThat(runs.warnings()).singleElement().asString().contains("modulith", "800");
    }

    private void add(String trial, double rate, double memory) {
        runs.add(new Runs.Run(trial, 1, Map.of("events_per_second", List.of(rate), "resident_mb", List.of(memory))));
    }

    private static Target target(String key) {
        return Target.ALL.stream()
                .filter(target -> target.key().equals(key))
                .findFirst()
                .orElseThrow();
    }
}
