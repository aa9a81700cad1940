package io.protean.test.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServerKindTest {

    @ParameterizedTest
    @CsvSource({
        "'', Linux, EMBEDDED",
        "'', Mac OS X, EMBEDDED",
        "'', Windows 11, CONTAINERS",
        "containers, Linux, CONTAINERS",
        "embedded, Windows 11, EMBEDDED"
    })
    void theSettingWinsOverTheOperatingSystem(String setting, String operatingSystem, ServerKind expected) {
        assertThat(ServerKind.choose(setting, operatingSystem)).isEqualTo(expected);
    }

    @Test
    void anUnknownSettingNamesTheValidOnes() {
        assertThatThrownBy(() -> ServerKind.choose("docker", "Linux"))
                .hasMessageContaining("'embedded' or 'containers'");
    }
}
