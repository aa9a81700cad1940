package io.protean;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Settings for one command. What is not set here comes from the message being handled, the HTTP request or the
 * surrounding {@link Priority} scope. Instances are immutable.
 */
public final class CommandOptions {

    private static final CommandOptions DEFAULTS = new CommandOptions(null, null, null);

    private final @Nullable String actor;
    private final @Nullable String correlationId;
    private final @Nullable Priority priority;

    private CommandOptions(@Nullable String actor, @Nullable String correlationId, @Nullable Priority priority) {
        this.actor = actor;
        this.correlationId = correlationId;
        this.priority = priority;
    }

    /** Returns options that set nothing. */
    public static CommandOptions defaults() {
        return DEFAULTS;
    }

    /** Names who asks for the command. */
    public CommandOptions withActor(String actor) {
        return new CommandOptions(requireNonNull(actor, "actor"), correlationId, priority);
    }

    /** Sets the id that the command shares with all messages that follow from it. */
    public CommandOptions withCorrelationId(String correlationId) {
        return new CommandOptions(actor, requireNonNull(correlationId, "correlationId"), priority);
    }

    /** Sets the priority of the command and of all messages that follow from it. */
    public CommandOptions withPriority(Priority priority) {
        return new CommandOptions(actor, correlationId, requireNonNull(priority, "priority"));
    }

    public Optional<String> actor() {
        return Optional.ofNullable(actor);
    }

    public Optional<String> correlationId() {
        return Optional.ofNullable(correlationId);
    }

    public Optional<Priority> priority() {
        return Optional.ofNullable(priority);
    }
}
