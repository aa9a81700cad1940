package io.protean.internal.model.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.protean.Priority;
import io.protean.exception.InvalidDataException;
import io.protean.internal.model.MessageType;
import io.protean.internal.support.context.Baggage;
import io.protean.internal.support.context.TraceParent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.json.JsonMapper;

class WireFormatTest {

    enum Colour {
        RED;

        @Override
        public String toString() {
            return "for display only";
        }
    }

    record Everything(String text, BigDecimal decimal, double real, OffsetDateTime time, Colour colour) {}

    record Sale(@JsonProperty("order_id") String orderId, String name, BigDecimal total, int addedLater) {}

    private static final MessageType TYPE = new MessageType(
            Everything.class, MessageType.Kind.EVENT, "Shop.Sold.v1", 1, Object.class, "shop::order", false, false);
    private static final MessageMetadata METADATA = new MessageMetadata(
            "id-1",
            "Shop.Sold.v1",
            Instant.parse("2026-03-01T10:15:30.5Z"),
            "shop::order-o1",
            3,
            "c1",
            "m0",
            null,
            Priority.LOW,
            null,
            null,
            Baggage.NONE);

    private final JsonMapper mapper = MessageMappers.create(builder -> {});
    private final MessageWriter writer = new MessageWriter(mapper, 1 << 20);
    private final MessageReader reader = new MessageReader(mapper);

    @Test
    void writesExactlyTheKeysThatPythonAccepts() {
        Everything event = new Everything(
                null, new BigDecimal("10.50"), 1, OffsetDateTime.parse("2026-01-02T03:04:05+02:00"), Colour.RED);

        assertThat(writer.write(TYPE, event, METADATA, "3.1", true))
                .asString(UTF_8)
                .isEqualToIgnoringWhitespace("""
                {"data": {"text": null, "decimal": "10.50", "real": 1.0, "time": "2026-01-02T03:04:05+02:00", "colour": "RED"},
                 "metadata": {
                   "headers": {"id": "id-1", "time": "2026-03-01T10:15:30.500000+00:00", "type": "Shop.Sold.v1",
                     "stream": "shop::order-o1", "traceparent": null, "idempotency_key": null, "deadline": null},
                   "envelope": {"specversion": "1.0", "checksum": null},
                   "domain": {"fqn": null, "kind": "EVENT", "origin_stream": null, "stream_category": "shop::order",
                     "version": 1, "sequence_id": "3.1", "asynchronous": true, "expected_version": null,
                     "priority": -50, "correlation_id": "c1", "causation_id": "m0"},
                   "event_store": null, "extensions": {}}}
                """);
    }

    @Property(seed = "1", tries = 300)
    void anyContentSurvivesWritingStampingAndReading(
            @ForAll("unicode") String text,
            @ForAll BigInteger digits,
            @ForAll @IntRange(min = -30, max = 30) int scale,
            @ForAll double real,
            @ForAll @LongRange(min = 1, max = 1L << 53) long position) {
        Everything event = new Everything(
                text,
                new BigDecimal(digits, scale),
                real,
                OffsetDateTime.parse("2026-01-02T03:04:05.123456789-07:00"),
                Colour.RED);
        MessageMetadata metadata = new MessageMetadata(
                "id-1",
                "T",
                Instant.EPOCH,
                "s-" + text,
                3,
                null,
                null,
                text.isEmpty() ? null : "actor",
                Priority.LOW,
                "origin-" + text,
                text.isEmpty() ? null : new TraceParent("ab".repeat(16), "cd".repeat(8), position % 2 == 0),
                Baggage.NONE);
        Stamp stamp = new Stamp("abc123", position);

        byte[] stamped = stamp.applyTo(writer.write(TYPE, event, metadata, "3.1", true), "id-1");
        Envelope envelope = reader.read(stamped, "unused");

        assertThat(reader.content(envelope, Everything.class)).isEqualTo(event);
        assertThat(envelope.metadata()).isEqualTo(metadata);
        assertThat(envelope.stamp()).isEqualTo(stamp).isEqualTo(Stamp.findIn(stamped));
    }

    @Provide
    Arbitrary<String> unicode() {
        return Arbitraries.integers()
                .between(1, Character.MAX_CODE_POINT)
                .filter(codePoint -> Character.getType(codePoint) != Character.SURROGATE)
                .map(Character::toString)
                .list()
                .ofMaxSize(40)
                .map(characters -> String.join("", characters));
    }

    @Test
    void aStampThatWasCopiedOnToAnotherMessageDoesNotCount() {
        byte[] body = new Stamp("abc", 7).applyTo(writer.write(TYPE, Map.of(), METADATA, "3.1", true), "another-id");

        assertThat(reader.read(body, "unused").stamp()).isNull();
    }

    @Test
    void verifiesAPythonChecksum() {
        String message = """
                {"data": {"order_id": "o1", "name": "Zo\\u00eb", "total": %s},
                 "metadata": {"headers": {"type": "MyShop.OrderPlaced.v1", "time": "2026-03-01T10:15:30+00:00"},
                   "envelope": {"checksum": "4cd6f152c881190478080cc069d659f22fe55018ee27c026358a85f009f749b8"},
                   "domain": {"version": "v1", "priority": null}}}
                """;

        assertThat(read(message.formatted("10.0"))).isEqualTo(new Sale("o1", "Zoë", new BigDecimal("10.0"), 0));
        assertThatThrownBy(() -> read(message.formatted("10"))).hasMessageContaining("checksum");
    }

    /** The expected spellings are those of Python 3's json.dumps with sorted keys. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [0.0001, 0.00001, 1e16, 1e15, -2.50, 0.0, 2e23]  | [0.0001,1e-05,1e+16,1000000000000000.0,-2.5,0.0,2e+23]
            [1.5e300, 123456789012345678901, true, null]     | [1.5e+300,123456789012345678901,true,null]
            {"😀": "a/b", "～": "\\n\\"\\u007f"}                | {"\\uff5e":"\\n\\"\\u007f","\\ud83d\\ude00":"a/b"}
            """)
    void spellsJsonAsPythonDoes(String json, String canonical) {
        try (JsonParser parser = mapper.createParser(json)) {
            parser.nextToken();
            assertThat(Checksum.canonical(parser)).isEqualTo(canonical);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "[]", "{\"data\": {}}", "{\"metadata\": {\"headers\": {\"type\": \"T\"}}}", "{\"data\": {"})
    void refusesWhatIsNoMessage(String body) {
        assertThatThrownBy(() -> reader.read(body.getBytes(UTF_8), "1-0"))
                .isInstanceOfAny(InvalidDataException.class, JacksonException.class);
    }

    @Test
    void theOrderingKeyIsPartOfTheStoredFormat() {
        assertThat(OrderingKey.of("shop::order-o1")).isEqualTo(4320469279659243168L);
    }

    private Sale read(String message) {
        return reader.content(reader.read(message.getBytes(UTF_8), "1-0"), Sale.class);
    }
}
