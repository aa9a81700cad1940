package io.protean.internal.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.harbour.Harbour;
import io.protean.AggregateRoot;
import io.protean.EventSourcedAggregate;
import io.protean.annotation.Aggregate;
import io.protean.annotation.Command;
import io.protean.annotation.Deprecation;
import io.protean.annotation.DomainQuery;
import io.protean.annotation.Event;
import io.protean.annotation.Projection;
import io.protean.internal.Domains;
import io.protean.internal.model.message.Checksum;
import io.protean.internal.workspace.IrFile;
import io.protean.spring.MessageMapperCustomizer;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.node.ObjectNode;

class IrTest {
    private static final Ir HARBOUR = Domains.harbour();

    static class Tables {
        @Aggregate(category = "order", provider = "elsewhere")
        static class PurchaseOrder extends AggregateRoot {
            String id;
        }

        @Entity(name = "SalesInvoice")
        static class Bill extends AggregateRoot {
            @Id
            String id;
        }
    }

    @Test
    void namesTheTablesThatAreReallyUsed() {
        assertThat(Domains.json(Domains.nestedIn(Tables.class)).findValuesAsString("schema_name"))
                .containsExactlyInAnyOrder("order", "sales_invoice");
    }

    @Test
    void coversEveryKindOfElementAndFitsTheShippedSchema() {
        Function<JsonNode, List<String>> shipped = Domains.validator(
                IrJson.MAPPER.readTree(Ir.class.getResourceAsStream("/io/protean/ir/schema-v0.1.0.json")));
        ObjectNode broken = Domains.json(HARBOUR);
        broken.withObject("/clusters/com.example.harbour.Harbour.Ship/aggregate/fields/hull")
                .remove("target");

        assertThat(ElementType.values())
                .allSatisfy(type ->
                        assertThat(HARBOUR.elements(type)).as("%s", type).isNotEmpty());
        assertThat(HARBOUR.section("elements")
                        .valueStream()
                        .mapToInt(JsonNode::size)
                        .sum())
                .isEqualTo(HARBOUR.elements().size() + 1);
        assertThat(HARBOUR.section("upcasters")).hasToString("{\"Docked\":[{\"from_version\":1,\"to_version\":2}]}");
        assertThat(HARBOUR.section("contracts").at("/events/0/type").asString()).isEqualTo("FreeHarbour.Docked.v2");
        assertThat(shipped.apply(IrJson.MAPPER.readTree(HARBOUR.textAt(Instant.now()))))
                .isEmpty();
        assertThat(shipped.apply(broken)).isNotEmpty();
    }

    @Test
    void theChecksumIsTheOneThatPythonComputes() {
        Ir library = Domains.pythonStyle();

        assertThat(library.checksum()).isEqualTo(library.section("checksum").asString());
    }

    @Test
    void fitsPythonProteansSchemaAndFollowsItsChecksum() {
        Function<JsonNode, List<String>> upstream =
                Domains.validator(IrJson.MAPPER.readTree(Domains.upstream("schema-v0.1.0.json")));
        Ir ordering = IrFile.read(Domains.upstream("ordering-ir.json"));

        assertThat(upstream.apply(Domains.json(HARBOUR))).isEmpty();
        assertThat(ordering.checksum()).isEqualTo(ordering.section("checksum").asString());
    }

    @Test
    void theChecksumLeavesFiveKeysOut() {
        ObjectNode document = (ObjectNode)
                IrJson.MAPPER.readTree(
                        "{\"z\": [0.0, 1], \"a\": \"é/\", \"$schema\": 1, \"ir_version\": 1, \"generated_at\": 1, \"checksum\": 1, \"elements\": 1}");

        assertThat(new Ir(document).checksum())
                .isEqualTo("sha256:"
                        + HexFormat.of()
                                .formatHex(Checksum.sha256()
                                        .digest("{\"a\":\"\\u00e9/\",\"z\":[0.0,1]}".getBytes(UTF_8))));
        assertThat(HARBOUR.section("checksum").asString()).isEqualTo(HARBOUR.checksum());
    }

    @Test
    void isTheSameInAnyLocale() {
        Locale before = Locale.getDefault();
        try {
            for (String tag : List.of("tr-TR", "ar-EG")) {
                Locale.setDefault(Locale.forLanguageTag(tag));
                assertThat(Domains.harbour().canonicalText())
                        .isEqualTo(HARBOUR.canonicalText())
                        .matches("[ -~\n]+");
            }
        } finally {
            Locale.setDefault(before);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Dock | /fields/shipId | {"constraints":["NotBlank"],"description":"As painted on the bow","java_type":"java.lang.String","kind":"standard","max_length":8,"min_length":1,"patterns":["[a-z]*"],"required":true,"type":"String"}
            Dock | /fields/draught | {"java_type":"java.lang.Double","kind":"standard","max_value":30,"min_value":0.5,"min_value_exclusive":true,"type":"Float"}
            Dock | /fields/crew/items | {"java_type":"java.lang.String","kind":"standard","max_length":5,"required":true,"type":"String"}
            Dock | /fields/tugCount | {"default":0,"java_type":"int","kind":"standard","renamed_from":["tugs"],"required":true,"type":"Integer"}
            Docked | /fields/ship_id/required | true
            Docked | /fields/imo | {"java_type":"com.example.harbour.Harbour.Imo","kind":"standard","type":"Integer","written_as":"long"}
            Docked | /fields/flag/choices | ["RED","azure"]
            Docked | /fields/cargo/variants | {"Harbour$Boxes":"com.example.harbour.Harbour.Boxes","bulk":"com.example.harbour.Harbour.Bulk"}
            Docked | /fields/scratch | ``
            Docked | /fields/quay/min_value | 1
            Ship | /fields/flag/deprecated | {"removal":"1.5","since":"1.1"}
            Ship | /fields/holds/kind | "has_many"
            Ship | /fields/ship_name/unique | true
            Ship | /fields/version | ``
            Ship | /invariants | {"post":["floats"],"pre":[]}
            Ship | /options/schema_name | "ships"
            ShipFactEvent | /fields/radioCode | ``
            Hold | /fields/ship/kind | "reference"
            Weight | /part_of | "com.example.harbour.Harbour.Ship"
            Log | /apply_handlers | {"com.example.harbour.Harbour.Noted":"on"}
            Customs | /subscription | {"config":{"max_retries":7,"retry_delay":"2000ms"},"name":"free_harbour.Customs","profile":"fast","type":null}
            Arrivals | /subscription/type | "event_store"
            FindArrival | /part_of | "com.example.harbour.Harbour.Arrival"
            Visit | /fields/state/target | "com.example.harbour.Harbour.Stay"
            """)
    void describes(String element, String pointer, String expected) {
        assertThat(HARBOUR.find("com.example.harbour.Harbour." + element)
                        .orElseThrow()
                        .node()
                        .at(pointer))
                .hasToString(expected);
    }

    @Configuration
    static class KebabCase {
        @Bean
        MessageMapperCustomizer names() {
            return mapper -> mapper.propertyNamingStrategy(PropertyNamingStrategies.KEBAB_CASE);
        }
    }

    @Test
    void followsTheApplicationsOwnMapperSettings() {
        Ir ir = Domains.inspect(KebabCase.class, Map.of("protean.domain.packages", Harbour.class.getPackageName()))
                .ir();

        assertThat(ir.find("com.example.harbour.Harbour.Dock")
                        .orElseThrow()
                        .fields()
                        .propertyNames())
                .contains("ship-id", "tug-count");
    }

    interface Loose {
        class Cart extends AggregateRoot {
            String id;
            Ledger ledger;
        }

        class Ledger extends EventSourcedAggregate {
            String id;
        }

        @Command(partOf = Cart.class)
        @Deprecation(since = "soon")
        record Fill() {}

        @Event(partOf = Cart.class, version = 2)
        record Filled(@Deprecation(since = "1.0") String note) {}

        @Projection
        class Total {
            String id;
        }

        @DomainQuery
        record Count() {}
    }

    @Test
    void namesWhatIsProbablyNotMeant() {
        assertThat(Domains.nestedIn(Loose.class)
                        .section("diagnostics")
                        .valueStream()
                        .map(found -> found.get("code").asString() + " "
                                + IrElement.simpleName(found.get("element").asString())))
                .containsExactly(
                        "AGGREGATE_WITHOUT_COMMAND_HANDLER Cart",
                        "AGGREGATE_WITHOUT_COMMAND_HANDLER Ledger",
                        "CROSS_AGGREGATE_REFERENCE Cart",
                        "DEPRECATED_FIELD Filled",
                        "ES_AGGREGATE_NO_EVENTS Ledger",
                        "INVALID_DEPRECATION Fill",
                        "PROJECTION_WITHOUT_PROJECTOR Total",
                        "UNHANDLED_EVENT Filled",
                        "UNUSED_COMMAND Fill",
                        "UNUSED_QUERY Count",
                        "UPCASTER_GAP Filled");
    }
}
