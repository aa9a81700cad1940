package io.protean.internal.schema;

import static io.protean.internal.schema.Nodes.constant;
import static io.protean.internal.schema.Nodes.objectWith;
import static io.protean.internal.schema.Nodes.reference;
import static io.protean.internal.schema.Nodes.text;

import io.protean.internal.contract.ElementType;
import io.protean.internal.contract.Ir;
import io.protean.internal.contract.IrElement;
import io.protean.internal.contract.IrJson;
import io.protean.internal.model.DomainName;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** The published events as one AsyncAPI 3 document, with a channel for each stream and each topic. */
public final class AsyncApi {
    private static final String STREAM = "a Redis stream. An entry has one field, data, that holds the message.";

    private final Ir ir;
    private final ShortNames names;
    private final FieldSchemas fields;
    private final ObjectNode document = IrJson.object();

    private AsyncApi(Ir ir) {
        this.ir = ir;
        this.names = new ShortNames(new JsonSchemas(ir).elements());
        this.fields = new FieldSchemas(fqn -> names.find(fqn).map("#/components/schemas/"::concat));
    }

    public static ObjectNode of(Ir ir, String applicationVersion, Brokers brokers) {
        AsyncApi api = new AsyncApi(ir);
        api.document
                .put("asyncapi", "3.0.0")
                .put("defaultContentType", "application/json")
                .putObject("info")
                .put("title", ir.domainName())
                .put("version", applicationVersion)
                .put("description", description(brokers));
        Stream.of("channels", "operations", "components").forEach(api.document::putObject);
        List<IrElement> published = ir.elements(ElementType.EVENT).stream()
                .filter(event -> event.is("published"))
                .toList();
        if (brokers.redis()) {
            published.forEach(api::addToStream);
        }
        published.forEach(api::addSchemas);
        brokers.kafka().forEach(broker -> api.addTopics(broker, published));
        return api.document;
    }

    private static String description(Brokers brokers) {
        if (brokers.kafka().isEmpty()) {
            return "Each channel is " + STREAM;
        }
        return brokers.redis()
                ? "A channel with Kafka bindings is a topic. Any other is " + STREAM
                : "Each channel is a Kafka topic.";
    }

    private void addTopics(Brokers.Kafka broker, List<IrElement> published) {
        KafkaChannels channels = new KafkaChannels(document, broker, DomainName.of(ir.domainName()), names);
        if (broker.external()) {
            published.forEach(event -> channels.addPublished(aggregateOf(event), event, envelopeOf(event)));
        }
        List<IrElement> subscribers = ir.elements(ElementType.SUBSCRIBER);
        ShortNames subscriberNames = new ShortNames(subscribers);
        subscribers.stream()
                .filter(subscriber ->
                        subscriber.node().path("broker").asString("").equals(broker.name()))
                .forEach(subscriber -> channels.addSubscriber(subscriber, subscriberNames.of(subscriber)));
    }

    private void addToStream(IrElement event) {
        IrElement aggregate = aggregateOf(event);
        String channel = names.of(aggregate);
        String name = names.of(event);
        document.withObject("/channels/" + channel)
                .put("address", aggregate.option("stream_category").asString(channel))
                .withObjectProperty("messages")
                .set(name, reference("components/messages/" + name));
        document.withObjectProperty("operations")
                .withObjectProperty("publish" + channel)
                .put("action", "send")
                .set("channel", reference("channels/" + channel))
                .withArrayProperty("messages")
                .add(reference("channels/" + channel + "/messages/" + name));

        document.withObject("/components/messages")
                .putObject(name)
                .put("name", event.typeString())
                .put("title", event.name())
                .set("payload", envelopeOf(event));
    }

    private void addSchemas(IrElement event) {
        ObjectNode schemas = document.withObject("/components/schemas");
        schemas.set(names.of(event), JsonSchemas.describe(event, fields));
        ir.partsOf(event).forEach(part -> schemas.set(names.of(part), fields.objectWith(part.fields())));
    }

    private IrElement aggregateOf(IrElement event) {
        return ir.find(event.group()).orElse(event);
    }

    private ObjectNode envelopeOf(IrElement event) {
        ObjectNode headers = objectWith(Map.of(
                "id",
                text(),
                "stream",
                text(),
                "time",
                text().put("format", "date-time"),
                "type",
                constant(event.typeString())));
        return objectWith(Map.of(
                "data",
                reference("components/schemas/" + names.of(event)),
                "metadata",
                objectWith(Map.of("headers", headers))));
    }
}
