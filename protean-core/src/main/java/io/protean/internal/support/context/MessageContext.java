package io.protean.internal.support.context;

import static java.util.Objects.requireNonNullElse;

import java.util.HexFormat;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What the messages that a thread creates inherit from the request or the message that it is working on.
 *
 * @param originStream the stream of the nearest event in the chain of causes
 * @param trace that of the message being handled, which passes on where the thread has no span
 * @param actorIsSettled whether even a null actor is the answer, so that the thread's signed-in user is not asked for
 * @param tenantIsSettled the same for the tenant and the application's resolver
 * @param requestKey the idempotency key of the request. A handler has none, since a repeat does not reach it
 */
public record MessageContext(
        @Nullable String correlationId,
        @Nullable String causationId,
        @Nullable String actor,
        int priority,
        @Nullable String originStream,
        @Nullable TraceParent trace,
        @Nullable RequestKey requestKey,
        Baggage baggage,
        boolean actorIsSettled,
        boolean tenantIsSettled) {

    public static final MessageContext NONE =
            new MessageContext(null, null, null, 0, null, null, null, Baggage.NONE, false, false);

    /** For a background thread, which works for nobody. */
    public static final MessageContext NOBODY = NONE.withActor(null).withTenant(null);

    private static final ThreadLocal<MessageContext> CURRENT = new ThreadLocal<>();

    public static MessageContext current() {
        return requireNonNullElse(CURRENT.get(), NONE);
    }

    /**
     * Mints a correlation id in the form that Python services use: 32 hex digits. As in a version 7 UUID, the first twelve are the
     * time, so that the log's index on it grows at one end and is not written all over.
     */
    public static String newCorrelationId() {
        UUID random = UUID.randomUUID();
        long high = (System.currentTimeMillis() << 16) | 0x7000 | (random.getMostSignificantBits() & 0xfff);
        return HexFormat.of().toHexDigits(high) + HexFormat.of().toHexDigits(random.getLeastSignificantBits());
    }

    public MessageContext withCorrelationId(String correlationId) {
        return new MessageContext(
                correlationId,
                causationId,
                actor,
                priority,
                originStream,
                trace,
                requestKey,
                baggage,
                actorIsSettled,
                tenantIsSettled);
    }

    public MessageContext withActor(@Nullable String actor) {
        return new MessageContext(
                correlationId,
                causationId,
                actor,
                priority,
                originStream,
                trace,
                requestKey,
                baggage,
                true,
                tenantIsSettled);
    }

    public MessageContext withPriority(int priority) {
        return new MessageContext(
                correlationId,
                causationId,
                actor,
                priority,
                originStream,
                trace,
                requestKey,
                baggage,
                actorIsSettled,
                tenantIsSettled);
    }

    public MessageContext withRequestKey(@Nullable RequestKey requestKey) {
        return new MessageContext(
                correlationId,
                causationId,
                actor,
                priority,
                originStream,
                trace,
                requestKey,
                baggage,
                actorIsSettled,
                tenantIsSettled);
    }

    public MessageContext withTenant(@Nullable String tenant) {
        return new MessageContext(
                correlationId,
                causationId,
                actor,
                priority,
                originStream,
                trace,
                requestKey,
                baggage.withTenant(tenant),
                actorIsSettled,
                true);
    }

    /** Makes this the thread's context until the scope is closed. */
    public Scope enter() {
        MessageContext outer = CURRENT.get();
        CURRENT.set(this);
        return outer == null ? CURRENT::remove : () -> CURRENT.set(outer);
    }

    public interface Scope extends AutoCloseable {

        Scope NONE = () -> {};

        @Override
        void close();
    }
}
