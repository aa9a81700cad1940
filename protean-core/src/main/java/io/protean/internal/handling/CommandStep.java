package io.protean.internal.handling;

import static java.util.Objects.requireNonNull;

import io.protean.MessageInterceptor;
import io.protean.internal.handling.idempotency.Idempotency;
import io.protean.internal.model.HandlerMethod;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageFactory;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.observation.Monitor;
import io.protean.internal.persistence.unitofwork.RetriedTransaction;
import io.protean.internal.persistence.unitofwork.TransactionRunner;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.context.MessageContext;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One step of the {@link CommandPipeline}. Each calls the next itself, so that a stack trace has one frame for each. */
interface CommandStep {

    @Nullable
    Object process(CommandRequest command);

    /** Times, traces and logs the command, with all its attempts. */
    record Observe(HandlerObserver observer, CommandStep next) implements CommandStep {
        @Override
        public @Nullable Object process(CommandRequest command) {
            MessageContext context = command.context();
            String type = command.call().messageType;
            try (Monitor.Span span = observer.monitor()
                            .commandStarted(type, command.options().isAsynchronous())
                            .attribute("command.type", type)
                            .attribute("correlation_id", context.correlationId())
                            .attribute("causation_id", context.causationId())
                            .attribute("tenant", context.baggage().tenant());
                    Monitor.Span report = observer.observe(
                            command.call(),
                            context.correlationId(),
                            context.causationId(),
                            context.baggage().tenant())) {
                try {
                    return next.process(command);
                } catch (Throwable failure) {
                    report.failed(failure);
                    span.failed(failure);
                    throw failure;
                }
            }
        }
    }

    /** Checks the command and its idempotency key, and makes a message of the command. */
    record Validate(MessageFactory messages, Idempotency idempotency, CommandStep next) implements CommandStep {
        @Override
        public @Nullable Object process(CommandRequest command) {
            if (command.validated() != null) {
                command.call().isFor(command.validated().message().metadata());
                return next.process(command);
            }
            Message message = messages.command(command.payload(), command.context());
            command.call().isFor(message.metadata());
            boolean later = command.options().isAsynchronous();
            byte[] body = later ? messages.unmasked(message) : null;
            Idempotency.Request key = idempotency.prepare(
                    command.options().idempotencyKey().orElse(null),
                    message,
                    later ? null : command.handler().method());
            return next.process(command.validatedAs(new CommandRequest.Validated(message, key, body)));
        }
    }

    /** Joins the caller's transaction, or else runs the remaining steps in one of its own, again after a version conflict. */
    record Transact(TransactionRunner transactions, CommandStep next) implements CommandStep {
        @Override
        public @Nullable Object process(CommandRequest command) {
            RetriedTransaction transaction = transactions.prepare();
            while (true) {
                try {
                    Object result = next.process(command.in(transaction.beginCommandOn(command.call().aggregate)));
                    transaction.commit();
                    return result;
                } catch (Throwable failure) {
                    transaction.retryOrThrow(failure);
                    if (transaction.hadStaleCopy()) {
                        command.call().forgetAttempt();
                    }
                }
            }
        }
    }

    /** Answers a repeat with its first result. The key commits with the command, so this step is inside the transaction. */
    record Deduplicate(Idempotency idempotency, CommandStep next) implements CommandStep {
        @Override
        public @Nullable Object process(CommandRequest command) {
            Idempotency.Request key = requireNonNull(command.validated()).key();
            if (key == null) {
                return next.process(command);
            }
            Idempotency.Claim claim = idempotency.claim(requireNonNull(command.work()), key);
            return claim.isRepeat() ? idempotency.firstResult(claim) : idempotency.record(claim, next.process(command));
        }
    }

    /** Calls the handler and logs the command, or stores an asynchronous command for the engine. */
    record Handle(Handlers handlers, Scheduler scheduler, String subscription, boolean storeCommands)
            implements CommandStep {
        @Override
        public @Nullable Object process(CommandRequest command) {
            UnitOfWork work = requireNonNull(command.work());
            CommandRequest.Validated validated = requireNonNull(command.validated());
            MessageMetadata metadata = validated.message().metadata();
            if (validated.bodyForLater() != null) {
                Instant time = command.options().scheduledTime().orElse(Instant.MIN);
                scheduler.add(work, subscription, metadata.id(), validated.bodyForLater(), time);
                return null;
            }
            HandlerMethod handler = command.handler();
            Object result;
            Monitor.Span span = handlers.observer().commandAttempt(command.call(), work);
            try {
                result = handlers.invokeInContext(
                        MessageInterceptor.Kind.COMMAND,
                        handler.handler(),
                        handler.method(),
                        validated.message().payload(),
                        metadata,
                        metadata.originStream());
            } catch (Throwable failure) {
                span.failed(failure);
                throw failure;
            } finally {
                span.close();
            }
            if (storeCommands) {
                work.record(validated.message());
            }
            return result;
        }
    }
}
