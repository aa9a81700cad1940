package io.protean.spring.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentsTest {
    @ParameterizedTest
    @CsvSource({
        "protean dlq list, dlq list", "--a.b=c protean --help, --a.b=c --help",
                "--log-level DEBUG protean dlq list, --log-level DEBUG dlq list",
        "--name protean,", "import protean later,", "--server.port=1,"
    })
    void onlyACallOfTheCommandTakesTheApplicationsPlace(String given, String rest) {
        assertThat(Arguments.afterCommandName(List.of(given.split(" ", -1)))
                        .map(arguments -> String.join(" ", arguments)))
                .isEqualTo(Optional.ofNullable(rest));
    }

    @Test
    void everyCommandIsRecognized() {
        assertThat(ProteanCli.commands(new RootCommand(), null, null)
                        .getSubcommands()
                        .keySet())
                .isEqualTo(Arguments.COMMANDS);
    }

    @Test
    void aNameWithADotIsAPropertyAndAnOverrideReplacesIt() {
        Arguments arguments = Arguments.of(List.of("ir", "--left=a.json", "--a.b=1", "--c.d=2", "--", "--e.f"));

        assertThat(arguments.own()).containsExactly("ir", "--left=a.json", "--", "--e.f");
        assertThat(arguments.with(Map.of("a.b", "3"))).containsExactly("--c.d=2", "--a.b=3");
    }
}
