package io.protean;

import static java.util.Objects.requireNonNull;

import io.protean.internal.support.context.Baggage;
import io.protean.internal.support.context.Tenants;
import java.time.Instant;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Settings for one command. What is not set here comes from the message being handled, the HTTP request or the
 * surrounding {@link Priority} scope. Instances are immutable.
 */
public final class CommandOptions {

    private static final CommandOptions DEFAULTS = new CommandOptions(null, null, null, null, null, Baggage.NONE);

    /** Stands for "as soon as it has been stored". */
    private static final Instant AT_ONCE = Instant.MIN;

    private final @Nullable String actor;
    private final @Nullable String correlationId;
    private final @Nullable Priority priority;
    private final @Nullable String idempotencyKey;
    private final @Nullable Instant due;
    private final Baggage baggage;

    private CommandOptions(
            @Nullable String actor,
            @Nullable String correlationId,
            @Nullable Priority priority,
            @Nullable String idempotencyKey,
            @Nullable Instant due,
            Baggage baggage) {
        this.baggage = baggage;
        this.actor = actor;
        this.correlationId = correlationId;
        this.priority = priority;
        this.idempotencyKey = idempotencyKey;
        this.due = due;
    }

    /** Returns options that set nothing. */
    public static CommandOptions defaults() {
        return DEFAULTS;
    }

    /** Names who asks for the command. */
    public CommandOptions withActor(String actor) {
        return new CommandOptions(
                requireNonNull(actor, "actor"), correlationId, priority, idempotencyKey, due, baggage);
    }

    /**
     * Names the tenant that the command is for, and with it all that follows from it. With Hibernate's {@code @TenantId} a transaction
     * has one tenant, so inside another tenant's only an asynchronous command is accepted.
     *
     * @param tenant of 1 to 100 characters, with no control character
     */
    public CommandOptions withTenant(String tenant) {
        return new CommandOptions(
                actor, correlationId, priority, idempotencyKey, due, baggage.withTenant(Tenants.checked(tenant)));
    }

    /**
     * Adds one of {@link Metadata#attributes}, or replaces one that the command would inherit. A message has at most 32. They are
     * stored with every message that follows, so they are no place for a credential.
     *
     * @param name of 1 to 64 letters, digits, dots, hyphens and underscores
     * @param value of at most 1,024 characters, with no control character
     */
    public CommandOptions withAttribute(String name, String value) {
        return new CommandOptions(
                actor,
                correlationId,
                priority,
                idempotencyKey,
                due,
                baggage.with(Collections.singletonMap(name, value)));
    }

    /** Sets the id that the command shares with all messages that follow from it. */
    public CommandOptions withCorrelationId(String correlationId) {
        return new CommandOptions(
                actor, requireNonNull(correlationId, "correlationId"), priority, idempotencyKey, due, baggage);
    }

    /** Sets the priority of the command and of all messages that follow from it. */
    public CommandOptions withPriority(Priority priority) {
        return new CommandOptions(
                actor, correlationId, requireNonNull(priority, "priority"), idempotencyKey, due, baggage);
    }

    /**
     * Makes the command safe to send again. Once it has committed, a command of the same type from the same actor and tenant with
     * this key gets its result and does not run, until {@code protean.idempotency.retention} has passed. One with other
     * content gets an {@link io.protean.exception.InvalidOperationException}. A key costs two more SQL statements.
     *
     * @param key of at most 255 characters, and not blank; the command is refused otherwise
     */
    public CommandOptions withIdempotencyKey(String key) {
        return new CommandOptions(actor, correlationId, priority, requireNonNull(key, "key"), due, baggage);
    }

    /**
     * Has the command checked and stored, with the transaction that it is sent in, and then handled once by the engine
     * with retries and dead letters. The caller gets no result. Such commands run in no promised order.
     *
     * <p>Until it has been handled, and as a dead letter, it is stored with its sensitive values.
     */
    public CommandOptions asynchronously() {
        return scheduledFor(AT_ONCE);
    }

    /** As {@link #asynchronously}, within about a second of this time. A time that has passed means now. */
    public CommandOptions scheduledFor(Instant time) {
        return new CommandOptions(
                actor, correlationId, priority, idempotencyKey, requireNonNull(time, "time"), baggage);
    }

    /** Whether the engine is to handle the command, at once or at a time. */
    public boolean isAsynchronous() {
        return due != null;
    }

    /** Empty for a command that is to run at once, be it asynchronously. */
    public Optional<Instant> scheduledTime() {
        return Optional.ofNullable(due).filter(time -> !time.equals(AT_ONCE));
    }

    /** What was set here. This and the other getters know nothing of what a command will inherit. */
    public Optional<String> actor() {
        return Optional.ofNullable(actor);
    }

    public Optional<String> tenant() {
        return Optional.ofNullable(baggage.tenant());
    }

    public Map<String, String> attributes() {
        return baggage.attributes();
    }

    public Optional<String> correlationId() {
        return Optional.ofNullable(correlationId);
    }

    public Optional<Priority> priority() {
        return Optional.ofNullable(priority);
    }

    public Optional<String> idempotencyKey() {
        return Optional.ofNullable(idempotencyKey);
    }
}
