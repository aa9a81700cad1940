package io.protean.benchmark.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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
        runs.add(new Runs.Run("axon", 1, Map.of("pooled_events_per_second", 1500.0)));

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
                .hasSize(9)
                .allSatisfy(target -> assertThat(trials).contains(target.trial(), target.other()));
    }

    @Test
    void onlyTheWholeOfTheFullPlanWritesItsFile() {
        Plan full = Plan.named("full");

        assertThat(List.of(Plan.named("short"), Plan.named("extended"), full.only(List.of("floor")), full.profiled()))
                .extracting(Plan::file)
                .doesNotContain(full.file());
        assertThatThrownBy(() -> full.only(List.of("flor"))).hasMessageContainingAll("flor", "floor");
    }

    private void add(String trial, double rate, double memory) {
        runs.add(new Runs.Run(trial, 1, Map.of("events_per_second", rate, "resident_mb", memory)));
    }

    private static Target target(String key) {
        return Target.ALL.stream()
                .filter(target -> target.key().equals(key))
                .findFirst()
                .orElseThrow();
    }
}
