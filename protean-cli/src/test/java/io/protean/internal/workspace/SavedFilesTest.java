package io.protean.internal.workspace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.protean.exception.ConfigurationException;
import io.protean.internal.Domains;
import io.protean.internal.compatibility.IrDiff;
import io.protean.internal.compatibility.Policy;
import io.protean.internal.contract.Ir;
import io.protean.internal.contract.IrJson;
import io.protean.internal.docs.Markdown;
import io.protean.internal.schema.AsyncApi;
import io.protean.internal.schema.Brokers;
import io.protean.internal.schema.JsonSchemas;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class SavedFilesTest {
    private static final Ir HARBOUR = Domains.harbour();
    private static final String CONFIG = """
            [compatibility]
            strictness = "warn" # für jetzt
            exclude = [
                "shop.Größe",
            ]
            [compatibility.deprecation]
            min_versions_before_removal = 1
            [staleness]
            enabled = false
            """;

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-8, false",
        "UTF-16LE, true",
        "UTF-16LE, false",
        "UTF-16BE, true",
        "UTF-16BE, false",
        "UTF-32LE, true",
        "UTF-32BE, true"
    })
    void areReadHoweverTheyWereSaved(Charset charset, boolean withMark) {
        Function<String, SavedText> saved = text ->
                SavedText.decode("file", ((withMark ? "\uFEFF" : "") + text.replace("\n", "\r\n")).getBytes(charset));

        assertThat(IrFile.parse(saved.apply(HARBOUR.canonicalText())).checksum())
                .isEqualTo(HARBOUR.checksum());
        assertThat(Config.parse(saved.apply(CONFIG)))
                .isEqualTo(new Config(Config.Strictness.WARN, Set.of("shop.Größe"), 1, false, Set.of()));
    }

    @Test
    void aHugeFileIsRefusedByNameBeforeItIsRead(@TempDir Path directory) throws IOException {
        Path file = directory.resolve("huge.json");
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength(50 << 20);
        }

        assertThatThrownBy(() -> IrFile.read(file)).hasMessageStartingWith(file + " is larger than 10 MB");
    }

    @Test
    void aMissingConfigGivesTheDefaults(@TempDir Path empty) {
        assertThat(new Workspace(empty).config())
                .isEqualTo(new Config(Config.Strictness.STRICT, Set.of(), 3, true, Set.of()));
    }

    @Test
    void aCodePageIsNotGuessed() {
        assertThatThrownBy(() -> SavedText.decode("config.toml", CONFIG.getBytes(StandardCharsets.ISO_8859_1)))
                .hasMessage("config.toml, line 2: this is not valid UTF-8. Save the file as UTF-8.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "warn" | "loose" | line 2: compatibility.strictness is "loose". Set it to "strict", "warn" or "off"
            "warn" | warn | line 2: this is not valid TOML
            "shop.Größe" | 7 | line 3: compatibility.exclude is [7]
            = 1 | = -1 | line 7: compatibility.deprecation.min_versions_before_removal is -1
            false | "false" | line 9: staleness.enabled is "false". Set it to true or false
            enabled | enable | line 9: staleness.enable is no setting. Remove it, or correct it; the nearest is staleness.enabled
            [compatibility] | # | line 2: strictness is no setting. Remove it, or correct it; the nearest is compatibility.strictness
            """)
    void aBrokenConfigGetsItsLineAndCause(String right, String wrong, String message) {
        assertThatThrownBy(() -> Config.parse(new SavedText("config.toml", CONFIG.replace(right, wrong))))
                .hasMessageStartingWith("config.toml, " + message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            `` | line 1: the file is empty
            [] | line 1: this is no IR
            {"ir_version": "0.1.0"} | line 1: this IR has no clusters
            {¶"ir_version": "1.0.0", "clusters": {}} | line 2: ir_version is 1.0.0, and this release reads IR 0.1.0
            {"ir_version": "0.1.0",¶"clusters": {¶ | line 3: this is not valid JSON: Unexpected end-of-input
            {"ir_version": "0.1.0", "clusters": {}}¶{} | line 2: this is not valid JSON
            {¶<<<<<<< HEAD¶} | line 2: here is a merge conflict
            {"ir_version": "0.2.0", "clusters": {"a": {¶"aggregate": {"fields": {"b": {¶"max_length": "9"}}}}}} | line 3: clusters/a/aggregate/fields/b/max_length must be a JSON number
            """)
    void aBrokenIrGetsItsLineAndCause(String text, String message) {
        assertThatThrownBy(() -> IrFile.parse(new SavedText("ir.json", text.replace('¶', '\n'))))
                .hasMessageStartingWith("ir.json, " + message);
    }

    @Property(seed = "3", tries = 400)
    void anIrWithAnyValueReplacedIsRefusedByLineOrElseUsable(@ForAll long seed) {
        Random random = new Random(seed);
        ObjectNode document = Domains.json(HARBOUR);
        List<ObjectNode> objects =
                objectsIn(document).filter(object -> !object.isEmpty()).toList();
        ObjectNode holder = objects.get(random.nextInt(objects.size()));
        holder.set(
                List.copyOf(holder.propertyNames()).get(random.nextInt(holder.size())),
                IrJson.MAPPER
                        .readTree("[null, 1.5, \"x\", true, [], [[]], {}, {\"a\": []}]")
                        .get(random.nextInt(8)));

        Throwable refusal = catchThrowable(() -> {
            Ir damaged = IrFile.parse(new SavedText("ir.json", IrJson.write(document)));
            Policy policy = new Policy(Set.of(), 3, Optional::empty);
            assertThat(List.of(
                            IrDiff.between(HARBOUR, damaged, policy),
                            IrDiff.between(damaged, HARBOUR, policy),
                            new JsonSchemas(damaged).byPath(),
                            AsyncApi.of(damaged, "1", Brokers.UNKNOWN),
                            Markdown.of(damaged)))
                    .doesNotContainNull();
        });

        if (refusal != null) {
            assertThat(refusal).isInstanceOf(ConfigurationException.class).hasMessageStartingWith("ir.json, line ");
        }
    }

    private static Stream<ObjectNode> objectsIn(JsonNode node) {
        return Stream.concat(
                node instanceof ObjectNode object ? Stream.of(object) : Stream.empty(),
                node.valueStream().flatMap(SavedFilesTest::objectsIn));
    }
}
