package io.protean.internal.delivery.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.protean.internal.delivery.outbox.ExternalFormat;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.model.message.MessageMappers;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

class EventRecordsTest {

    private static final JsonMapper MAPPER = MessageMappers.standard();
    private static final String TRACE_PARENT = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01";

    private static final String EVENT = """
            {"data":{},"metadata":{"headers":{"id":"e-1","type":"Shop.Placed.v1","stream":"shop::order-7",\
            "traceparent":{"trace_id":"4bf92f3577b34da6a3ce929d0e0e4736","parent_id":"00f067aa0ba902b7","sampled":true}}}}""";

    @Test
    void theTraceTravelsAsAHeaderInBothFormats() {
        assertThat(headers(null)).containsEntry("traceparent", TRACE_PARENT).doesNotContainKey("ce_traceparent");
        assertThat(headers("/shop"))
                .containsEntry("traceparent", TRACE_PARENT)
                .containsEntry("ce_traceparent", TRACE_PARENT);
    }

    private static Map<String, String> headers(String source) {
        return new EventRecords(MAPPER, new ExternalFormat(MAPPER, ExternalFormat::asStored), source)
                .of(new Outbox.Entry(1, "e-1", EVENT.getBytes(UTF_8)))
                .headers();
    }
}
