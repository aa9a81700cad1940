package io.protean.internal.handling;

import static java.util.Objects.requireNonNull;

import io.protean.CommandOptions;
import io.protean.Priority;
import io.protean.exception.ConfigurationException;
import io.protean.internal.handling.idempotency.Idempotency;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.HandlerMethod;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Extensions;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageFactory;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.persistence.unitofwork.Optimism;
import io.protean.internal.persistence.unitofwork.TransactionRunner;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.Tenancy;
import io.protean.internal.support.reflect.Kotlin;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Takes a command through a fixed list of steps to its one handler. */
public final class CommandPipeline {

    private final DomainModel model;
    private final MessageFactory messages;
    private final CommandStep first;

    public CommandPipeline(
            MessageFactory messages,
            Handlers handlers,
            TransactionRunner transactions,
            Idempotency idempotency,
            Scheduler scheduler,
            boolean storeCommands) {
        this.model = messages.model();
        this.messages = messages;
        List<UnaryOperator<CommandStep>> steps = List.of(
                next -> new CommandStep.Observe(handlers.observer(), next),
                next -> new CommandStep.Validate(messages, idempotency, next),
                next -> new CommandStep.Transact(transactions, next),
                next -> new CommandStep.Deduplicate(idempotency, next),
                next -> new CommandStep.Handle(handlers, scheduler, model.name().commandSubscription(), storeCommands));
        CommandStep chain = command -> null;
        for (int index = steps.size() - 1; index >= 0; index--) {
            chain = steps.get(index).apply(chain);
        }
        this.first = chain;
    }

    public @Nullable Object process(Object payload, CommandOptions options) {
        // A command that a handler sends is reported by itself, so it must not stem from a stale copy.
        Optimism.settle();
        requireNonNull(payload, "command");
        MessageContext context = contextFor(options);
        boolean runsNow = !options.isAsynchronous();
        // Both cover the transaction, since its session takes the tenant, and its last flush may ask for the user.
        try (var tenant = Tenancy.settle(runsNow ? context.baggage().tenant() : null);
                var user = runsNow
                        ? messages.extensions().identities().runAsIfNobody(context.actor())
                        : MessageContext.Scope.NONE) {
            CommandRequest request = request(payload, options, context);
            return Kotlin.wrapResult(request.handler().method(), first.process(request));
        }
    }

    /** Handles a command that was accepted earlier, in the engine's transaction. */
    public void processScheduled(Object payload, MessageMetadata accepted) {
        Message command = messages.scheduledCommand(payload, accepted);
        first.process(
                request(payload, CommandOptions.defaults(), command.metadata().contextOfSender())
                        .validatedAs(new CommandRequest.Validated(command, null, null)));
    }

    private CommandRequest request(Object payload, CommandOptions options, MessageContext context) {
        MessageType type = model.messageType(payload, MessageType.Kind.COMMAND);
        HandlerMethod handler = model.commandHandlers().get(payload.getClass());
        if (handler == null) {
            throw new ConfigurationException(payload.getClass().getName()
                    + " has no handler. Add a @Handle method for it to a @CommandHandler class.");
        }
        HandlerCall call = new HandlerCall(
                HandlerCall.Kind.COMMAND, handler.handler(), handler.method(), type.name(), type.aggregate());
        return new CommandRequest(payload, handler, options, context, call, null, null);
    }

    private MessageContext contextFor(CommandOptions options) {
        MessageContext inherited = MessageContext.current();
        Extensions extensions = messages.extensions();
        String tenant = options.tenant().orElseGet(extensions.tenancy()::current);
        return new MessageContext(
                options.correlationId()
                        .or(() -> Optional.ofNullable(inherited.correlationId()))
                        .orElseGet(MessageContext::newCorrelationId),
                inherited.causationId(),
                options.actor().orElseGet(() -> extensions.actorOf(inherited)),
                options.priority().map(Priority::value).orElse(inherited.priority()),
                inherited.originStream(),
                inherited.trace(),
                null,
                inherited.baggage().withTenant(tenant).with(options.attributes()),
                true,
                true);
    }
}
