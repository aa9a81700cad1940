package io.protean.internal.model.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonFormat;
import io.protean.exception.ConfigurationException;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.Split;
import io.protean.internal.model.UpcasterType;
import io.protean.internal.support.text.StorableText;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Builds today's record from a stored message of any version. Every read of the domain's messages goes through here. */
public final class PayloadReader {
    private static final TypeReference<Map<String, Object>> DATA = new TypeReference<>() {};

    private static final String PARTS = "protean_parts";

    private final DomainModel model;
    private final JsonMapper mapper;
    private final MessageReader reader;
    private final JsonMapper keepingNumbers;
    private final Upcasting upcasting;

    /** Calls an upcaster's instance. */
    public interface Upcasting {
        @Nullable
        Object apply(Class<?> upcaster, Method method, Object data);
    }

    public PayloadReader(DomainModel model, JsonMapper mapper, Upcasting upcasting) {
        this.model = model;
        this.mapper = mapper;
        this.reader = new MessageReader(mapper);
        // A fraction is a BigDecimal in the map, and must not turn into text on its way into the record.
        this.keepingNumbers = mapper.rebuild()
                .withConfigOverride(
                        BigDecimal.class,
                        decimals -> decimals.setFormat(JsonFormat.Value.forShape(JsonFormat.Shape.NUMBER)))
                .build();
        this.upcasting = upcasting;
    }

    /** Whether a stream is that of an aggregate of ours which all tenants have in common. */
    public boolean isShared(String stream) {
        return model.storedTypes().values().stream()
                .anyMatch(
                        type -> type.isAggregate() && !type.isPerTenant() && stream.startsWith(type.category() + "-"));
    }

    public Envelope open(byte[] body, String fallbackId) {
        return reader.read(body, fallbackId);
    }

    /** Returns the events that a stored one stands for today, which is that event itself unless an upcaster splits or drops it. */
    public List<Envelope> eventsIn(Envelope stored) {
        Split split = model.splits().get(stored.metadata().type());
        if (split == null) {
            return List.of(stored);
        }
        if (isSplitAlready(stored)) {
            return storedParts(stored);
        }
        if (!(upcasting.apply(split.type(), split.method(), dataOf(stored)) instanceof List<?> events)) {
            throw new ConfigurationException("The upcaster " + split.type().getName()
                    + " returned null. Return an empty list to drop the event.");
        }
        return IntStream.range(0, events.size())
                .mapToObj(index -> partOf(stored, split, events.get(index), index))
                .toList();
    }

    /**
     * The data to store for an event whose parts have been changed. Its upcaster could not be trusted to make those from changed
     * data, so the parts themselves are stored.
     */
    public static JsonNode dataOfParts(List<Map.Entry<String, JsonNode>> dataByType) {
        ObjectNode data = JsonNodeFactory.instance.objectNode();
        ArrayNode parts = data.putArray(PARTS);
        dataByType.forEach(part -> parts.addObject().put("type", part.getKey()).set("data", part.getValue()));
        return data;
    }

    private static boolean isSplitAlready(Envelope stored) {
        return new String(stored.body(), stored.dataOffset(), Math.min(stored.dataLength(), PARTS.length() + 3), UTF_8)
                .equals("{\"" + PARTS + "\"");
    }

    private List<Envelope> storedParts(Envelope stored) {
        JsonNode parts = ExactTree.read(mapper, stored.body()).path("data").path(PARTS);
        return IntStream.range(0, parts.size())
                .mapToObj(index -> part(
                        stored,
                        parts.get(index).path("type").asString(),
                        parts.get(index).path("data"),
                        index))
                .flatMap(part -> eventsIn(part).stream())
                .toList();
    }

    private Envelope partOf(Envelope stored, Split split, @Nullable Object event, int index) {
        MessageType type = event == null ? null : model.messages().get(event.getClass());
        if (type == null || !split.into().contains(type)) {
            throw new ConfigurationException("The upcaster " + split.type().getName() + " returned "
                    + (event == null ? "a null event" : "a " + event.getClass().getName())
                    + ". Return only instances of the classes that its annotation names in into.");
        }
        return part(stored, type.name(), requireNonNull(event), index);
    }

    /** Each part is a whole message, so that a process manager can keep one for later. */
    private Envelope part(Envelope stored, String type, Object event, int index) {
        String storedId = stored.metadata().id();
        String id = index == 0
                ? storedId
                : UUID.nameUUIDFromBytes((storedId + "/" + index).getBytes(UTF_8))
                        .toString();
        ObjectNode metadata = (ObjectNode) mapper.readTree(stored.body()).get("metadata");
        metadata.withObjectProperty("headers").put("id", id).put("type", type);
        metadata.withObjectProperty("envelope").putNull("checksum");
        return open(
                mapper.writeValueAsBytes(
                        mapper.createObjectNode().putPOJO("data", event).set("metadata", metadata)),
                id);
    }

    public Object payloadOf(Envelope message) {
        String stored = message.metadata().type();
        if (model.splits().containsKey(stored)) {
            List<Envelope> events = eventsIn(message);
            if (events.size() != 1) {
                throw new ConfigurationException("An upcaster turns this " + stored + " into " + events.size()
                        + " events, so it has no one record. Read its data.");
            }
            return payloadOf(events.get(0));
        }
        MessageType type = model.readableTypes().get(stored);
        if (type == null) {
            throw new ConfigurationException("This deployment has no record for " + StorableText.printable(stored)
                    + ", in " + StorableText.printable(message.metadata().stream())
                    + ". Restore the record or add an @Upcaster; if a newer deployment wrote it, finish that upgrade.");
        }
        return type.name().equals(stored)
                ? reader.content(message, type.type())
                : keepingNumbers.readValue(upcastJsonOf(message), type.type());
    }

    /** Returns the content after its upcasters, as JSON. */
    public byte[] upcastJsonOf(Envelope message) {
        return keepingNumbers.writeValueAsBytes(dataOf(message));
    }

    /** Returns the content as plain values, which needs no record. */
    @SuppressWarnings("unchecked")
    public Map<String, Object> dataOf(Envelope message) {
        reader.verifyChecksum(message);
        Map<String, Object> data =
                keepingNumbers.readValue(message.body(), message.dataOffset(), message.dataLength(), DATA);
        if (model.splits().containsKey(message.metadata().type()) && isSplitAlready(message)) {
            return data;
        }
        for (UpcasterType next = model.upcasters().get(message.metadata().type());
                next != null;
                next = model.upcasters().get(next.to())) {
            Object upcast = upcasting.apply(next.type(), next.method(), data);
            if (upcast == null) {
                throw new ConfigurationException(
                        "The upcaster " + next.type().getName() + " returned null. Return the data of " + next.to()
                                + ", or drop the event with a @SplittingUpcaster.");
            }
            data = (Map<String, Object>) upcast;
        }
        return data;
    }
}
