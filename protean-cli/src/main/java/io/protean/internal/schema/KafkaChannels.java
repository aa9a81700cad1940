package io.protean.internal.schema;

import static io.protean.internal.schema.Nodes.constant;
import static io.protean.internal.schema.Nodes.reference;
import static io.protean.internal.schema.Nodes.text;

import io.protean.internal.contract.IrElement;
import io.protean.internal.model.DomainName;
import io.protean.internal.model.message.TopicNames;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Adds one Kafka broker's topics to an AsyncAPI document. Their keys start with its name, since each broker has its own format. */
record KafkaChannels(ObjectNode document, Brokers.Kafka broker, DomainName domain, ShortNames names) {
    private static final String SNAKE_CASE =
            " The components of events are sent in snake case, whereas the schemas spell them as they are stored.";

    /** Describes an event's record, whose value is the envelope unless the format is CloudEvents. */
    void addPublished(IrElement aggregate, IrElement event, ObjectNode envelope) {
        String channel = key(names.of(aggregate));
        String message = key(names.of(event));
        String topic = new TopicNames(domain, broker.topics())
                .of(aggregate.option("stream_category").asString());
        channel(channel, topic, broker.snakeCase() ? SNAKE_CASE : "")
                .withObjectProperty("messages")
                .set(message, reference("components/messages/" + message));
        operation("publish." + channel, "send", channel)
                .withArrayProperty("messages")
                .add(reference("channels/" + channel + "/messages/" + message));

        ObjectNode sent = document.withObject("/components/messages")
                .putObject(message)
                .put("name", event.typeString())
                .put("title", event.name());
        if (broker.cloudEvents()) {
            sent.set("headers", KafkaHeaders.cloudEvents(event.typeString(), domain))
                    .set("payload", reference("components/schemas/" + names.of(event)));
        } else {
            sent.set("headers", KafkaHeaders.protean(event.typeString())).set("payload", envelope);
        }
        bindingOf(sent).set("key", text().put("description", "The aggregate's id."));
    }

    /** Its channels have no messages, since those are the sender's to describe. */
    void addSubscriber(IrElement subscriber, String name) {
        JsonNode declared = subscriber.node();
        List<String> types =
                declared.path("types").valueStream().map(JsonNode::asString).toList();
        for (JsonNode stream : declared.path("streams")) {
            String channel = key("topic." + stream.asString());
            channel(channel, stream.asString(), "");
            ObjectNode operation = operation("receive." + name + "." + channel, "receive", channel)
                    .put(
                            "description",
                            types.isEmpty() ? "Takes every type." : "Takes " + String.join(", ", types) + ".");
            bindingOf(operation)
                    .set("groupId", constant(declared.at("/subscription/name").asString()));
        }
    }

    private ObjectNode channel(String key, String topic, String remark) {
        ObjectNode channel = document.withObjectProperty("channels")
                .withObjectProperty(key)
                .put("address", topic)
                .put("description", "A topic on the Kafka broker " + broker.name() + "." + remark);
        bindingOf(channel).put("topic", topic);
        return channel;
    }

    private ObjectNode operation(String key, String action, String channel) {
        return document.withObjectProperty("operations")
                .withObjectProperty(key)
                .put("action", action)
                .set("channel", reference("channels/" + channel));
    }

    private String key(String name) {
        return (broker.name() + "." + name).replaceAll("[^\\w.-]", "_");
    }

    private static ObjectNode bindingOf(ObjectNode owner) {
        return owner.withObject("/bindings/kafka").put("bindingVersion", "0.5.0");
    }
}
