package io.protean.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.protean.CommandOptions;
import io.protean.Priority;
import io.protean.exception.ConfigurationException;
import io.protean.internal.context.MessageContext;
import io.protean.internal.context.RequestKey;
import io.protean.internal.idempotency.Idempotency;
import io.protean.internal.message.Message;
import io.protean.internal.message.MessageFactory;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.HandlerMethod;
import io.protean.internal.work.UnitOfWork;
import io.protean.internal.work.UnitsOfWork;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Takes a command to its one handler, and logs it in the handler's transaction. */
public record CommandProcessor(
        DomainModel model,
        MessageFactory messages,
        Handlers handlers,
        UnitsOfWork unitsOfWork,
        Idempotency idempotency,
        boolean storeCommands) {

    public @Nullable Object process(Object payload, CommandOptions options) {
        Message command = messages.command(requireNonNull(payload, "command"), contextFor(options));
        HandlerMethod handler = model.commandHandlers().get(payload.getClass());
        if (handler == null) {
            throw new ConfigurationException(payload.getClass().getName()
                    + " has no handler. Add a @Handle method for it to a @CommandHandler class.");
        }
        return unitsOfWork.<@Nullable Object>run(work -> {
            Idempotency.Key key = keyFor(payload.getClass(), options, work);
            return key == null
                    ? handle(command, handler, work)
                    : idempotency.once(work, key, command, handler.method(), () -> handle(command, handler, work));
        });
    }

    private @Nullable Object handle(Message command, HandlerMethod handler, UnitOfWork work) {
        Object result = handlers.call(handler, command.payload(), command.metadata());
        if (storeCommands) {
            work.record(command);
        }
        return result;
    }

    private static Idempotency.@Nullable Key keyFor(Class<?> command, CommandOptions options, UnitOfWork work) {
        RequestKey ofRequest = MessageContext.current().requestKey();
        if (options.idempotencyKey().isPresent() || ofRequest == null) {
            return options.idempotencyKey()
                    .map(key -> new Idempotency.Key(key, 0))
                    .orElse(null);
        }
        int number = ofRequest.takeNumber(command);
        work.onRollback(() -> ofRequest.giveBack(command, number));
        return new Idempotency.Key(ofRequest.value(), number);
    }

    private static MessageContext contextFor(CommandOptions options) {
        MessageContext inherited = MessageContext.current();
        return new MessageContext(
                options.correlationId()
                        .or(() -> Optional.ofNullable(inherited.correlationId()))
                        .orElseGet(MessageContext::newCorrelationId),
                inherited.causationId(),
                options.actor().orElse(inherited.actor()),
                options.priority().map(Priority::value).orElse(inherited.priority()),
                inherited.originStream(),
                null);
    }
}
