package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** Holds the types outside {@code internal}, the properties and the command line to the list of what has been promised. */
class PublicApiTest {

    private static final Path PROMISED = Path.of("../public-api.txt");

    @Test
    void nothingIsTakenAwayAndNothingBecomesPublicUnnoticed() throws IOException {
        NavigableSet<String> actual = PublicApi.ofTheProduct();
        NavigableSet<String> promised = new TreeSet<>(Files.readAllLines(PROMISED));
        // It only ever adds, so that a break cannot be recorded by accident.
        if (Boolean.getBoolean("protean.test.update-api")) {
            promised.addAll(actual);
            Files.writeString(PROMISED, String.join("\n", promised) + "\n");
        }

        assertThat(without(promised, actual))
                .as("Promised in public-api.txt, and now gone or changed. Keep the old form beside the new one")
                .isEmpty();
        assertThat(without(actual, promised))
                .as("Newly public. Hide it, or promise it with -Dprotean.test.update-api=true")
                .isEmpty();
    }

    private static List<String> without(NavigableSet<String> lines, NavigableSet<String> others) {
        return lines.stream().filter(line -> !others.contains(line)).toList();
    }
}
