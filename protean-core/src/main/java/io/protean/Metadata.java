package io.protean;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is known about a message besides its content. A handler method receives it as an optional second parameter.
 *
 * <p>A subscriber's message that is not in Protean's wire format has the type {@code untyped}, the time {@link Instant#EPOCH}, an
 * empty stream and the version -1. Its id comes from its entry in the stream. From a topic, it has the record's time, and the record's
 * key as its aggregate's id; a CloudEvent has its own id, type and time.
 *
 * <p>Applications use this interface and do not implement it, so it can gain methods.
 */
public interface Metadata {

    /** Identifies the message for good. It is the same on every redelivery. */
    String id();

    /** The type string, such as {@code Shop.OrderPlaced.v1}. */
    String type();

    /** When the message entered the domain, to the microsecond. */
    Instant time();

    /** The stream that the message belongs to, such as {@code shop::order-42}. */
    String stream();

    /**
     * The id of the aggregate that raised the event, as text, and as it was stored: an id that the database generated is
     * here even if the event was raised before that. The parts of a composite id are joined by {@code /}. Null for a
     * command, a timeout, and another service's message that names no aggregate.
     */
    @Nullable
    String aggregateId();

    /** The version that the aggregate was stored under when it raised the event; -1 for a command. */
    long aggregateVersion();

    /** Shared by all messages that follow from one request. Null for an event raised outside any request or command. */
    @Nullable
    String correlationId();

    /** The id of the message whose handler caused this one, or null if none did. */
    @Nullable
    String causationId();

    /** Who asked for the first command of the chain, if that is known. */
    @Nullable
    String actor();

    /** The tenant that the first command of the chain was for, or null if there was none. */
    @Nullable
    String tenant();

    /** The application's own text pairs, which pass on as the correlation id does. The map is unmodifiable, and sorted by name. */
    Map<String, String> attributes();

    /** The priority, which passes on to the messages that this one causes. */
    Priority priority();
}
