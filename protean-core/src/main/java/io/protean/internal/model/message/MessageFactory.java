package io.protean.internal.model.message;

import static java.util.Objects.requireNonNull;

import io.protean.AggregateRoot;
import io.protean.EventSourcedAggregate;
import io.protean.Priority;
import io.protean.exception.ConfigurationException;
import io.protean.exception.InvalidDataException;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.validation.Rules;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.RaisedEvent;
import io.protean.internal.support.context.TraceParent;
import io.protean.internal.support.text.StorableText;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The door through which commands and events enter the domain: checked, given their metadata and serialized. */
public record MessageFactory(
        DomainModel model,
        Rules rules,
        MessageWriter writer,
        ReadBack readBack,
        Routes routes,
        InstantSource clock,
        Supplier<@Nullable TraceParent> currentTrace,
        Extensions extensions) {

    static final int MAX_HEADER_LENGTH = 255;

    public Message command(Object command, MessageContext context) {
        MessageType type = model.messageType(command, MessageType.Kind.COMMAND);
        String id = UUID.randomUUID().toString();
        MessageMetadata metadata =
                extensions.enrich(command, metadata(id, type.name(), type.category() + ":command-" + id, -1, context));
        extensions.tenancy().require(metadata.tenant(), type.name());
        return checked(command, () -> command(type, command, metadata, false));
    }

    /** A query is not stored, so only an interceptor needs this. */
    public MessageMetadata metadataOfQuery(Object query, String type) {
        return extensions.enrich(query, metadata(UUID.randomUUID().toString(), type, "", -1, MessageContext.current()));
    }

    /** Creates the log's copy of a command that was accepted earlier, in today's version. */
    public Message scheduledCommand(Object command, MessageMetadata accepted) {
        MessageType type = model.messageType(command, MessageType.Kind.COMMAND);
        return command(type, command, accepted.withType(type.name()), true);
    }

    /** Writes a command for its handler to read later, and so with its sensitive values. */
    public byte[] unmasked(Message command) {
        byte[] body = writer.writeWhole(command.type(), command.payload(), command.metadata());
        readBack.checkCommand(command, body);
        return body;
    }

    /** Writes a process's timeout. It is addressed to one handler, as a command is, and is not logged. */
    public byte[] timeout(String id, String typeString, String stream, Object data) {
        MessageType type =
                new MessageType(data.getClass(), MessageType.Kind.COMMAND, typeString, 1, Void.class, "", false, false);
        return writer.writeWhole(type, data, metadata(id, typeString, stream, -1, MessageContext.current()));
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
        String stream = model.storedType(type.aggregate()).streamOf(source);
        MessageMetadata metadata = metadata(type, stream, version, event, source);
        List<String> history = List.of(metadata.storedStream());
        Message message = checked(
                event.payload(),
                () -> source instanceof EventSourcedAggregate
                        ? event(type, event, metadata, Long.toString(version), history, version)
                        : event(type, event, metadata, version + "." + number, history, -1));
        readBack.checkEvent(message);
        return message;
    }

    /** Creates the fact event of an aggregate that has been written. It is part of no history, and no load reads it. */
    public Message fact(RaisedEvent state, AggregateRoot source, long version, int number) {
        StoredType<?> aggregate = model.storedType(source.getClass());
        MessageType type = requireNonNull(model.facts().get(aggregate.category()));
        Message fact = event(
                type,
                state,
                metadata(type, aggregate.factStreamOf(source), version, state, source),
                version + "." + number,
                List.of(),
                -1);
        readBack.checkFact(fact);
        return fact;
    }

    /** Writes first, so that an oversized message is refused before any work is spent on validating it. */
    private Message checked(Object payload, Supplier<Message> write) {
        Message message;
        try {
            message = write.get();
        } catch (ConfigurationException unwritable) {
            // An accessor may rely on the constraints, and then a broken one is the cause.
            rules.checkMessage(payload);
            throw unwritable;
        }
        rules.checkMessage(payload);
        return message;
    }

    private Message command(MessageType type, Object command, MessageMetadata metadata, boolean asynchronous) {
        byte[] body = writer.write(type, command, metadata, null, asynchronous);
        return new Message(type, command, metadata, RaisedEvent.nextTurn(), body, List.of(), List.of(), -1);
    }

    private Message event(
            MessageType type,
            RaisedEvent event,
            MessageMetadata metadata,
            String sequence,
            List<String> histories,
            long streamVersion) {
        byte[] body = writer.write(type, event.payload(), metadata, sequence, routes.internal());
        return new Message(
                type,
                event.payload(),
                metadata,
                event.turn(),
                body,
                routes.of(type, event.context().priority()),
                histories,
                streamVersion);
    }

    private MessageMetadata metadata(
            MessageType type, String stream, long version, RaisedEvent event, AggregateRoot source) {
        MessageContext context = event.context();
        // An event that was raised for no tenant belongs to the one that stores its aggregate.
        String raisedFor = extensions.tenancy().of(context);
        String tenant = model.storedType(type.aggregate())
                .tenantOf(source, raisedFor == null ? extensions.tenancy().current() : raisedFor);
        extensions.tenancy().require(tenant, type.name());
        return extensions.enrich(
                event.payload(),
                metadata(UUID.randomUUID().toString(), type.name(), stream, version, context.withTenant(tenant)));
    }

    private MessageMetadata metadata(String id, String type, String stream, long version, MessageContext context) {
        TraceParent trace = currentTrace.get();
        return new MessageMetadata(
                id,
                type,
                clock.instant().truncatedTo(ChronoUnit.MICROS),
                stream,
                version,
                header("correlationId", context.correlationId()),
                context.causationId(),
                header("actor", extensions.actorOf(context)),
                new Priority(context.priority()),
                context.originStream(),
                trace == null ? context.trace() : trace,
                context.baggage().withTenant(extensions.tenancy().of(context)));
    }

    private static @Nullable String header(String name, @Nullable String value) {
        if (value != null && value.length() > MAX_HEADER_LENGTH) {
            throw new InvalidDataException(name, "must be at most " + MAX_HEADER_LENGTH + " characters long");
        }
        StorableText.check(name, value);
        return value;
    }
}
