package com.example.shop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The manual's Prometheus rules. {@link ObservatoryPageTest} finds their metrics in a real scrape. */
class AlertRulesTest {

    private static final Path RULES = Path.of("../docs/prometheus-alerts.yml");

    static List<String> metricsOfTheRules() throws IOException {
        return Pattern.compile("protean_\\w+")
                .matcher(Files.readString(RULES))
                .results()
                .map(name -> name.group() + "{")
                .toList();
    }

    @Test
    void eachStateFiresItsOwnAlertOnceHoweverManyReplicasReportIt() throws IOException, InterruptedException {
        assumeTrue(
                Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                        .anyMatch(folder -> Files.isExecutable(Path.of(folder, "promtool"))),
                "needs promtool on the PATH");

        Process promtool = new ProcessBuilder("promtool", "test", "rules", "src/test/resources/alert-cases.yml")
                .redirectErrorStream(true)
                .start();

        assertThat(new String(promtool.getInputStream().readAllBytes(), UTF_8)).contains("SUCCESS");
        assertThat(promtool.waitFor()).isZero();
    }
}
