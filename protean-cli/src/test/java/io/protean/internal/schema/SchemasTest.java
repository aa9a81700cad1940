package io.protean.internal.schema;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.harbour.Harbour;
import io.protean.internal.Domains;
import io.protean.internal.contract.Ir;
import io.protean.internal.contract.IrElement;
import io.protean.internal.contract.IrJson;
import io.protean.internal.docs.Markdown;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.WireTime;
import io.protean.internal.support.structure.FactContent;
import io.protean.internal.workspace.IrFile;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

class SchemasTest {
    private static final Ir HARBOUR = Domains.harbour();
    private static final JsonSchemas SCHEMAS = new JsonSchemas(HARBOUR);
    private static final JsonMapper MAPPER = MessageMappers.create(mapper -> {});
    private static final Map<String, Function<JsonNode, List<String>>> VALIDATORS = SCHEMAS.elements().stream()
            .collect(Collectors.toMap(IrElement::name, element -> Domains.validator(SCHEMAS.of(element))));

    @Property(seed = "20", tries = 300)
    void whatIsReallyWrittenFitsItsSchema(@ForAll long seed) {
        RandomValues values = new RandomValues(new Random(seed));

        for (Class<?> message :
                List.of(Harbour.Docked.class, Harbour.Dock.class, Harbour.Noted.class, Harbour.Weight.class)) {
            assertThat(violations(message.getSimpleName(), values.valid(message)))
                    .isEmpty();
        }
        Object fact = FactContent.of(values.valid(Harbour.Ship.class), value -> value);
        assertThat(violations("ShipFactEvent", fact)).isEmpty();
        assertThat(violations("Ship", fact)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Dock | {"tugCount": 0}
            Dock | {"tugCount": 0, "shipId": "abcdefghi"}
            Dock | {"tugCount": 0, "shipId": "A"}
            Dock | {"tugCount": 0, "shipId": "a", "draught": 0.5}
            Dock | {"tugCount": 0, "shipId": "a", "crew": [null]}
            Dock | {"tugCount": 0, "shipId": "a", "crew": ["a", "b", "c", "d"]}
            Dock | {"tugCount": "0", "shipId": "a"}
            Weight | {"tonnes": "heavy"}
            Weight | {"tonnes": 0}
            Tug | {"name": "a", "tows": {"tows": null}}
            Ship | {"id": "a", "ship_name": "a", "flag": "BLUE"}
            Ship | {"id": "a", "ship_name": "a", "holds": [{"id": "no uuid"}]}
            Docked | {"ship_id": "a", "ticket": "1", "speed": 1, "deck": "a", "cargo": {"cargo": "bulk", "count": 1}}
            """)
    void refusesWhatTheDomainWould(String element, String json) {
        assertThat(VALIDATORS.get(element).apply(IrJson.MAPPER.readTree(json))).isNotEmpty();
    }

    @Test
    void eachIsAValidSchemaAndAllTenExtensionsAreUsed() {
        Function<JsonNode, List<String>> metaSchema =
                Domains.validator(IrJson.object().put("$ref", "https://json-schema.org/draft/2020-12/schema"));
        Map<String, ObjectNode> files = SCHEMAS.byPath();

        assertThat(files.values())
                .allSatisfy(schema -> assertThat(metaSchema.apply(schema)).isEmpty());
        assertThat(files)
                .containsKeys(
                        "Ship/aggregates/Ship.v1.json",
                        "Ship/entities/Hold.v1.json",
                        "Ship/value_objects/Weight.v1.json",
                        "Ship/commands/Dock.v1.json",
                        "Ship/events/Docked.v2.json",
                        "projections/Arrival.v1.json");
        assertThat(files.values().stream()
                        .flatMap(schema -> schema.propertyNames().stream())
                        .filter(key -> key.startsWith("x-protean-"))
                        .map(key -> key.substring(10))
                        .distinct())
                .containsExactlyInAnyOrder(
                        "element-type",
                        "fqn",
                        "aggregate",
                        "version",
                        "type",
                        "published",
                        "is-fact-event",
                        "auto-generated",
                        "identity-field",
                        "is-event-sourced");
    }

    @Test
    void asyncApiDescribesThePublishedEventsAsTheyAreSent() {
        ObjectNode api = AsyncApi.of(HARBOUR, "1.2", Brokers.UNKNOWN);
        ObjectNode payload = IrJson.object()
                .put("$ref", "#/components/messages/Docked/payload")
                .set("components", api.get("components"));
        Harbour.Docked event = new RandomValues(new Random(1)).valid(Harbour.Docked.class);
        Function<String, JsonNode> sentAs = type -> IrJson.MAPPER.readTree(MAPPER.writeValueAsString(Map.of(
                "data",
                event,
                "metadata",
                Map.of(
                        "headers",
                        Map.of("id", "1", "stream", "s", "time", WireTime.format(Instant.EPOCH), "type", type)))));

        assertThat(api.get("channels").propertyNames()).containsExactly("Ship");
        assertThat(api.at("/channels/Ship/address").asString()).isEqualTo("free_harbour::ship");
        assertThat(api.findValuesAsString("$ref"))
                .allSatisfy(
                        reference -> assertThat(api.at(reference.substring(1)).isObject())
                                .as(reference)
                                .isTrue());
        assertThat(Domains.validator(payload).apply(sentAs.apply("FreeHarbour.Docked.v2")))
                .isEmpty();
        assertThat(Domains.validator(payload).apply(sentAs.apply("FreeHarbour.Docked.v1")))
                .isNotEmpty();
    }

    @Test
    void namesFromAFileStayNamesInPathsAndPages() {
        ObjectNode document = Domains.json(HARBOUR);
        ObjectNode ship = document.withObject("/clusters/com.example.harbour.Harbour.Ship");
        ship.withObject("/aggregate").put("name", "../../<script>\n```\"]");
        ship.withObject("/value_objects/com.example.harbour.Harbour.Tug").put("name", "weight");
        Ir hostile = new Ir(document);

        assertThat(new JsonSchemas(hostile).byPath().keySet())
                .hasSameSizeAs(SCHEMAS.elements())
                .allMatch(path -> path.matches("(\\w+/)+\\w+\\.v\\d\\.json"));
        assertThat(Markdown.of(hostile))
                .doesNotContain("<script>", "```\"")
                .contains(
                        "## ../../\\<script\\> \\`\\`\\`\"\\]",
                        "_Docked([\"Docked\"]) --> _Arrivals[\"Arrivals\"]",
                        "| FreeHarbour.Docked.v2 (published) |");
    }

    @Test
    void aPythonServicesIrGivesSchemasToo() {
        Ir ordering = IrFile.read(Domains.upstream("ordering-ir.json"));

        assertThat(new JsonSchemas(ordering)
                        .byPath()
                        .get("Order/value_objects/Address.v1.json")
                        .at("/properties/zip_code"))
                .isEqualTo(IrJson.object().put("maxLength", 10).put("type", "string"));
        assertThat(AsyncApi.of(ordering, "1", Brokers.UNKNOWN).at("/components/messages"))
                .hasSize(3);
    }

    @Test
    void soDoesAnIrInPythonsSpelling() {
        Ir library = Domains.pythonStyle();

        assertThat(new JsonSchemas(library)
                        .byPath()
                        .get("Loan/value_objects/Shelf.v1.json")
                        .at("/properties/mark"))
                .isEqualTo(IrJson.object().put("maxLength", 12).put("type", "string"));
        assertThat(AsyncApi.of(library, "1", Brokers.UNKNOWN).at("/components/messages"))
                .hasSize(2);
    }

    private static List<String> violations(String element, Object value) {
        return VALIDATORS.get(element).apply(IrJson.MAPPER.readTree(MAPPER.writeValueAsString(value)));
    }
}
