package io.protean.internal.message;

import io.protean.AggregateRoot;
import io.protean.Priority;
import io.protean.exception.ConfigurationException;
import io.protean.exception.InvalidDataException;
import io.protean.internal.context.MessageContext;
import io.protean.internal.context.RaisedEvent;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.MessageType;
import io.protean.internal.structure.Shape;
import io.protean.internal.validation.Rules;
import io.protean.internal.validation.StorableText;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The door through which commands and events enter the domain: checked, given their metadata and serialized. */
public record MessageFactory(DomainModel model, Rules rules, MessageWriter writer, Routes routes, Clock clock) {

    static final int MAX_HEADER_LENGTH = 255;

    public Message command(Object command, MessageContext context) {
        MessageType type = model.messageType(command, MessageType.Kind.COMMAND);
        rules.checkMessage(command);
        String id = UUID.randomUUID().toString();
        MessageMetadata metadata = metadata(id, type, type.category() + ":command-" + id, -1, context);
        byte[] body = writer.write(type, command, metadata, null, false);
        return new Message(type, command, metadata, RaisedEvent.nextTurn(), body, List.of());
    }

    /**
     * Creates an event of an aggregate that has been written.
     *
     * @param number its place, from 1, among the events that the aggregate raised under this version
     */
    public Message event(RaisedEvent event, AggregateRoot source, long version, int number) {
        MessageType type = model.messageType(event.payload(), MessageType.Kind.EVENT);
        if (!type.aggregate().isInstance(source)) {
            throw new ConfigurationException(
                    source.getClass().getName() + " raised " + type.type().getName()
                            + ", which is part of " + type.aggregate().getName()
                            + ". Raise it from that aggregate, or correct its partOf.");
        }
        rules.checkMessage(event.payload());
        Object aggregateId = model.storedType(type.aggregate()).idOf(source);
        String stream = type.category() + "-" + idText(aggregateId);
        MessageMetadata metadata = metadata(UUID.randomUUID().toString(), type, stream, version, event.context());
        byte[] body = writer.write(type, event.payload(), metadata, version + "." + number, routes.internal());
        return new Message(
                type,
                event.payload(),
                metadata,
                event.turn(),
                body,
                routes.of(type, event.context().priority()));
    }

    private MessageMetadata metadata(String id, MessageType type, String stream, long version, MessageContext context) {
        return new MessageMetadata(
                id,
                type.name(),
                clock.instant().truncatedTo(ChronoUnit.MICROS),
                stream,
                version,
                header("correlationId", context.correlationId()),
                context.causationId(),
                header("actor", context.actor()),
                new Priority(context.priority()),
                context.originStream());
    }

    private static @Nullable String header(String name, @Nullable String value) {
        if (value != null && value.length() > MAX_HEADER_LENGTH) {
            throw new InvalidDataException(name, "must be at most " + MAX_HEADER_LENGTH + " characters long");
        }
        StorableText.check(name, value);
        return value;
    }

    /** A record's own {@code toString} would put its class name into the stream name. */
    private static String idText(@Nullable Object id) {
        if (id == null || !Shape.of(id.getClass()).isComposite()) {
            return String.valueOf(id);
        }
        return Shape.of(id.getClass()).parts().stream()
                .map(part -> idText(part.valueIn(id)))
                .collect(Collectors.joining("/"));
    }
}
