package io.protean.benchmark.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;

class PlanTest {
    @Test
    void onlyTheUnchangedTrialsOfTheFullPlanWriteItsFile() {
        assertThat(plan(Map.of("benchmark.only", "", "benchmark.rounds", "")).file())
                .isEqualTo("results.json");
        assertThat(List.of(
                        plan(Map.of("benchmark", "short")),
                        plan(Map.of("benchmark", "smoke")),
                        plan(Map.of("benchmark", "extended")),
                        plan(Map.of("benchmark.only", "floor")),
                        plan(Map.of("benchmark.phases", "open")),
                        plan(Map.of("benchmark.options", "-Xss1m")),
                        plan(Map.of("benchmark.profile", "true"))))
                .extracting(Plan::file)
                .doesNotContain("results.json");
    }

    @Test
    void takesPhasesOptionsAndRoundsFromProperties() {
        Plan plan = plan(Map.of(
                "benchmark.only", "floor",
                "benchmark.phases", "open,throughput",
                "benchmark.options", " -Xss1m  -Da=b,c",
                "benchmark.rounds", "5"));

        assertThat(plan.rounds()).isEqualTo(5);
        assertThat(plan.trials()).singleElement().satisfies(trial -> {
            assertThat(trial.phasesIn(5)).containsExactly("open", "throughput");
            assertThat(trial.options()).containsExactly("-Xss1m", "-Da=b,c");
        });
    }

    @Test
    void leavesLongPhasesOutOfLaterRounds() {
        Trial trial = Trial.of("name", "module", "Main", "open")
                .thenInRounds(2, "latency")
                .then("drain");

        assertThat(trial.phasesIn(2)).containsExactly("open", "latency", "drain");
        assertThat(trial.phasesIn(3)).containsExactly("open", "drain");
    }

    @Test
    void startsKafkaOnlyForTheTrialsThatPublishToIt() {
        assertThat(Plan.named("full").trials())
                .filteredOn(Trial::needsKafka)
                .extracting(Trial::name)
                .containsExactly("protean-kafka", "modulith-kafka");
        assertThat(Plan.named("extended").trials()).noneMatch(Trial::needsKafka);
    }

    @Test
    void refusesAnUnknownTrialAndNoRounds() {
        assertThatThrownBy(() -> plan(Map.of("benchmark.only", "flor"))).hasMessageContainingAll("flor", "floor");
        assertThatThrownBy(() -> plan(Map.of("benchmark.rounds", "0"))).hasMessageContaining("benchmark.rounds");
    }

    private static Plan plan(Map<String, String> values) {
        Properties properties = new Properties();
        values.forEach(properties::setProperty);
        return Plan.from(properties);
    }
}
