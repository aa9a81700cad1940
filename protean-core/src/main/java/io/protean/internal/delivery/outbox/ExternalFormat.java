package io.protean.internal.delivery.outbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.support.logging.OneLineFailure;
import java.util.List;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * Leaves out of a published event what concerns only this domain's own delivery, as a Python service would.
 *
 * @param data gives an event's data as JSON
 */
public record ExternalFormat(JsonMapper mapper, Function<Envelope, String> data) implements Relay.Format {

    private static final Logger logger = LoggerFactory.getLogger(ExternalFormat.class);

    /** Copies the data as text, so that no number is spelt anew. */
    public static String asStored(Envelope event) {
        return new String(event.body(), event.dataOffset(), event.dataLength(), UTF_8);
    }

    @Override
    public byte[] apply(Outbox.Entry entry, String timeline) {
        try {
            return of(new MessageReader(mapper).read(entry.body(), entry.messageId()));
        } catch (RuntimeException damaged) {
            logger.error(
                    "Message {} is damaged in the log, and is published as it is",
                    entry.messageId(),
                    OneLineFailure.of(damaged));
            return entry.body();
        }
    }

    public byte[] of(Envelope envelope) {
        ObjectNode metadata = (ObjectNode) mapper.readTree(envelope.body()).get("metadata");
        metadata.withObjectProperty("domain").remove(List.of("expected_version", "asynchronous", "priority"));
        metadata.withObjectProperty("envelope").retain("specversion");
        metadata.remove("event_store");
        if (metadata.path("extensions").isEmpty()) {
            metadata.remove("extensions");
        }
        return ("{\"data\":" + data.apply(envelope) + ",\"metadata\":" + mapper.writeValueAsString(metadata) + "}")
                .getBytes(UTF_8);
    }
}
