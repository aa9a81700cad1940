package io.protean.internal.model.message;

import io.protean.Metadata;
import io.protean.Priority;
import io.protean.internal.support.context.Baggage;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.context.TraceParent;
import io.protean.internal.support.text.StorableText;
import java.time.Instant;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The metadata of a message, whether it was just created or read back. */
public record MessageMetadata(
        String id,
        String type,
        Instant time,
        String stream,
        long aggregateVersion,
        @Nullable String correlationId,
        @Nullable String causationId,
        @Nullable String actor,
        Priority priority,
        @Nullable String originStream,
        @Nullable TraceParent trace,
        Baggage baggage)
        implements Metadata {

    // A category has no hyphen, and that of commands has a third colon.
    private static final Pattern EVENT_STREAM = Pattern.compile("[^:]+::[^:-]+-(.*)", Pattern.DOTALL);
    private static final Pattern FACT_STREAM = Pattern.compile("[^:]+::[^:-]+-(?:fact-)?(.*)", Pattern.DOTALL);
    private static final Pattern FACT_TYPE = Pattern.compile(".*FactEvent\\.v\\d+");

    /** For a message that says nothing about itself. */
    public static MessageMetadata unknown(String id, String type) {
        return new MessageMetadata(
                id, type, Instant.EPOCH, "", -1, null, null, null, Priority.NORMAL, null, null, Baggage.NONE);
    }

    @Override
    public @Nullable String aggregateId() {
        Matcher parts = (FACT_TYPE.matcher(type).matches() ? FACT_STREAM : EVENT_STREAM).matcher(stream);
        return parts.matches() ? parts.group(1) : null;
    }

    @Override
    public @Nullable String tenant() {
        return baggage.tenant();
    }

    @Override
    public Map<String, String> attributes() {
        return baggage.attributes();
    }

    /** Its stream as the log names it, which tells one tenant's from another's. */
    public String storedStream() {
        return Tenants.qualify(tenant(), stream);
    }

    /** Returns the context in which this message is handled. */
    public MessageContext handlingContext(@Nullable String origin) {
        return new MessageContext(correlationId, id, actor, priority.value(), origin, trace, null, baggage, true, true);
    }

    /** Returns the context in which this message was created. */
    public MessageContext contextOfSender() {
        return new MessageContext(
                correlationId, causationId, actor, priority.value(), originStream, trace, null, baggage, true, true);
    }

    /** The cause may be another service's message, whose id may be any text. */
    public @Nullable String storableCausationId() {
        return causationId == null ? null : StorableText.printable(causationId);
    }

    MessageMetadata withType(String type) {
        return new MessageMetadata(
                id,
                type,
                time,
                stream,
                aggregateVersion,
                correlationId,
                causationId,
                actor,
                priority,
                originStream,
                trace,
                baggage);
    }

    MessageMetadata with(@Nullable String actor, Baggage baggage) {
        return new MessageMetadata(
                id,
                type,
                time,
                stream,
                aggregateVersion,
                correlationId,
                causationId,
                actor,
                priority,
                originStream,
                trace,
                baggage);
    }
}
