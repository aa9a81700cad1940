package io.protean.internal.delivery.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.protean.exception.InvalidDataException;
import io.protean.internal.delivery.inbox.TopicMessage;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.ForeignReader;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.support.context.TraceParent;
import io.protean.spi.TopicReader;
import io.protean.spi.TopicRecord;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

class RecordOpenerTest {

    private static final JsonMapper MAPPER = MessageMappers.standard();
    private static final ForeignReader READER = new ForeignReader(MAPPER, new MessageReader(MAPPER));
    private static final Instant TIME = Instant.parse("2026-03-01T10:00:00Z");
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
    private static final String EVENT =
            "{\"specversion\":\"1.0\",\"id\":\"e-1\",\"source\":\"/crm\",\"type\":\"changed\"";

    record Amount(BigDecimal amount) {}

    @Test
    void plainJsonGetsItsMetadataFromTheRecord() {
        Envelope message = read(
                "k-1",
                Map.of("traceparent", "00-" + TRACE + "-00f067aa0ba902b7-01"),
                "\uFEFF{\"amount\": 1.10, \"correlation_id\": \"c\"}");

        MessageMetadata metadata = message.metadata();
        assertThat(List.of(
                        metadata.id(),
                        metadata.type(),
                        metadata.time(),
                        metadata.aggregateId(),
                        metadata.correlationId()))
                .containsExactly("2-7-" + TIME.toEpochMilli(), "untyped", TIME, "k-1", "c");
        assertThat(metadata.trace()).isEqualTo(new TraceParent(TRACE, "00f067aa0ba902b7", true));
        assertThat(READER.data(message, Amount.class)).isEqualTo(new Amount(new BigDecimal("1.10")));
        assertThat(READER.whole(message, Map.class))
                .asInstanceOf(InstanceOfAssertFactories.MAP)
                .containsOnlyKeys("amount", "correlation_id");
    }

    @ParameterizedTest
    @ValueSource(strings = {",\"data\":{\"amount\":1.10},\"later\":1}", ",\"data_base64\":\"eyJhbW91bnQiOjEuMTB9\"}"})
    void aStructuredCloudEventGivesItsData(String rest) {
        Envelope message =
                read(null, Map.of(), EVENT + ",\"time\":\"2026-01-01T01:00:00+01:00\",\"correlationid\":7" + rest);

        MessageMetadata metadata = message.metadata();
        assertThat(List.of(metadata.id(), metadata.type(), metadata.time(), metadata.correlationId()))
                .containsExactly("e-1", "changed", Instant.parse("2026-01-01T00:00:00Z"), "7");
        assertThat(metadata.aggregateId()).isNull();
        assertThat(READER.data(message, Amount.class)).isEqualTo(new Amount(new BigDecimal("1.10")));
    }

    @Test
    void aStructuredCloudEventMayRepeatItsAttributesInHeaders() {
        Map<String, String> headers =
                Map.of("content-type", "application/cloudevents+json; charset=UTF-8", "ce_specversion", "1.0");

        assertThat(READER.data(read("k", headers, EVENT + ",\"data\":{\"amount\":2}}"), Amount.class))
                .isEqualTo(new Amount(BigDecimal.valueOf(2)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-32"})
    void jsonInAnotherEncodingKeepsItsTypeAndItsNumbers(String encoding) {
        byte[] value = "{\"amount\":1.10}".getBytes(Charset.forName(encoding));

        Envelope message = READER.read(
                open("k", Map.of("ce_specversion", "1.0", "ce_type", "paid"), value)
                        .body(),
                "unused");

        assertThat(message.metadata().type()).isEqualTo("paid");
        assertThat(READER.data(message, Amount.class)).isEqualTo(new Amount(new BigDecimal("1.10")));
    }

    @Test
    void soDoesOneThatIsNestedMoreDeeplyThanOursMayBe() {
        String nested = "{\"a\":".repeat(300) + "1" + "}".repeat(300);

        assertThat(open("k", Map.of(), nested.getBytes(Charset.forName("UTF-16")))
                        .body())
                .asString(UTF_8)
                .endsWith(nested + "}");
    }

    @Test
    void aTimeThatIsNoneIsRefusedByName() {
        String message =
                "{\"data\":{},\"metadata\":{\"headers\":{\"type\":\"t\",\"time\":\"2026-02-30T00:00:00.000000+00:00\"}}}";

        assertThatThrownBy(() -> read("k", Map.of(), message))
                .isInstanceOf(InvalidDataException.class)
                .hasMessageContaining("metadata.headers.time");
    }

    @Test
    void aValueThatDoesNotFitIsRefusedByItsFieldInAStructuredCloudEventToo() {
        Envelope message = read("k", Map.of(), EVENT + ",\"data\":{\"amount\":\"much\"}}");

        assertThatThrownBy(() -> READER.data(message, Amount.class))
                .isInstanceOf(InvalidDataException.class)
                .hasMessageContaining("amount");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", " ", "text", "[1]", "7", "null", "{\"a\":1} {}", "{\"a\":1},\"metadata\":{}", "{\"a\":"})
    void whatIsNoJsonObjectKeepsItsBytes(String value) {
        TopicMessage message = open("k", Map.of(), value.getBytes(UTF_8));

        assertThat(message.body()).asString(UTF_8).isEqualTo(value);
        assertThat(message.unreadable()).hasMessageContaining("offset 7 of partition 2 of my-topic");
    }

    @Property(seed = "24", tries = 500)
    void anyKeyAndAnyAttributesLeaveTheDataReadable(
            @ForAll @StringLength(min = 1, max = 20) String key,
            @ForAll @Size(9) List<@StringLength(max = 12) String> texts) {
        List<String> names = List.of(
                "id", "source", "type", "time", "tenant", "actor", "attributes", "aggregateversion", "traceparent");
        Map<String, String> headers = new HashMap<>(Map.of("ce_specversion", "1.0"));
        IntStream.range(0, names.size()).forEach(index -> headers.put("ce_" + names.get(index), texts.get(index)));

        Envelope message = read(key, headers, "{\"amount\":2}");

        assertThat(READER.data(message, Amount.class)).isEqualTo(new Amount(BigDecimal.valueOf(2)));
        assertThat(message.metadata().stream()).isEqualTo("topic::my_topic-" + key);
    }

    private static Envelope read(String key, Map<String, String> headers, String value) {
        return READER.read(open(key, headers, value.getBytes(UTF_8)).body(), "unused");
    }

    private static TopicMessage open(String key, Map<String, String> headers, byte[] value) {
        TopicReader.Position position = new TopicReader.Position(2, 7, "g");
        return new RecordOpener(MAPPER, "my-topic")
                .open(new TopicReader.Received(position, TIME, new TopicRecord(key, headers, value)));
    }
}
