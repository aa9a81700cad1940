package io.protean.internal.handling;

import io.protean.exception.AuthorizationException;
import io.protean.exception.ExpectedVersionException;
import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidOperationException;
import io.protean.exception.InvalidStateException;
import io.protean.exception.ValidationException;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.validation.BrokenInvariants;
import io.protean.internal.persistence.unitofwork.DuplicateKeyConflict;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.logging.LogEvent;
import io.protean.internal.support.logging.LogScope;
import io.protean.internal.support.logging.OneLineFailure;
import io.protean.internal.support.reflect.Causes;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * Writes the wide event of a call, and what follows from it on the other channels.
 *
 * @param slowThreshold zero if no call counts as slow
 */
record WideEventLog(Duration slowThreshold, Level refusalLevel) {
    private static final int MAX_ERROR_LENGTH = 256;

    /** Whether anything would be written for a call that went well. */
    boolean wantsSuccess(HandlerCall call) {
        return isSlow(call) || Channel.ACCESS.info("").isOn();
    }

    void write(HandlerCall call, String outcome, @Nullable Throwable failure) {
        boolean slow = isSlow(call);
        String status = failure != null ? "failed" : slow ? "slow" : "ok";
        Throwable fault = OneLineFailure.unlessRefusal(failure);
        LogEvent event = failure != null
                ? Channel.ACCESS.at(fault == null ? refusalLevel : Level.ERROR, "access.handler_failed")
                : Channel.ACCESS.at(slow ? Level.WARN : Level.INFO, "access.handler_completed");
        describe(event, call, status, outcome, failure).causedBy(fault).log();
        if (failure == null && slow) {
            describe(Channel.PERF.warn("slow_handler"), call, status, outcome, null)
                    .log();
        }
        if (failure != null && call.notes.claimReport(failure)) {
            writeRefusal(
                    failure,
                    Map.of(
                            "aggregate",
                            call.aggregateName(),
                            "aggregate_id",
                            call.aggregateId(),
                            "message_type",
                            call.messageType,
                            "handler",
                            call.handler));
        }
    }

    /** Reports a failure to the security channel, if it is of a kind that belongs there. */
    static void writeRefusal(Throwable failure, Map<String, String> where) {
        Optional<String> invariants = BrokenInvariants.of(failure);
        String event = invariants.isPresent()
                ? "invariant_failed"
                : failure instanceof ValidationException || failure instanceof InvalidDataException
                        ? "validation_failed"
                        : failure instanceof InvalidOperationException
                                ? "invalid_operation"
                                : failure instanceof InvalidStateException
                                        ? "invalid_state"
                                        : failure instanceof AuthorizationException ? "authorization_failed" : null;
        if (event != null) {
            LogEvent refusal = Channel.SECURITY.warn(event).withAll(where).with("error_message", messageOf(failure));
            invariants.ifPresent(names -> refusal.with("invariant", names));
            refusal.log();
        }
    }

    private boolean isSlow(HandlerCall call) {
        return !slowThreshold.isZero() && call.tookLongerThan(slowThreshold);
    }

    private static LogEvent describe(
            LogEvent event, HandlerCall call, String status, String outcome, @Nullable Throwable failure) {
        if (!event.isOn()) {
            return event;
        }
        MessageMetadata message = call.message();
        if (call.tenant != null) {
            event.with(LogScope.TENANT, call.tenant);
        }
        if (message != null && !message.attributes().isEmpty()) {
            event.with("attributes", message.attributes());
        }
        return event.with("kind", call.kindName())
                .with("message_type", call.messageType)
                .with(
                        "message_id",
                        Optional.ofNullable(call.message())
                                .map(MessageMetadata::id)
                                .orElse(""))
                .with("aggregate", call.aggregateName())
                .with("aggregate_id", call.aggregateId())
                .with("events_raised", call.notes.raised())
                .with("events_raised_count", call.notes.raised().size())
                .with(
                        "repo_operations",
                        new TreeMap<>(Map.of("loads", call.notes.loads(), "saves", call.notes.saves())))
                .with("uow_outcome", outcome)
                .with("handler", call.handler)
                .with("duration_ms", call.milliseconds())
                .with("status", status)
                .with("error_type", failure == null ? null : nameOf(failure))
                .with("error_message", failure == null ? null : messageOf(failure))
                .withAll(call.notes.fields());
    }

    static String nameOf(Throwable failure) {
        return (failure instanceof DuplicateKeyConflict ? ExpectedVersionException.class : failure.getClass())
                .getSimpleName();
    }

    private static String messageOf(Throwable failure) {
        String message = StorableText.printable(Causes.messageOf(failure));
        return message.length() <= MAX_ERROR_LENGTH
                ? message
                : message.substring(
                        0,
                        Character.isHighSurrogate(message.charAt(MAX_ERROR_LENGTH - 1))
                                ? MAX_ERROR_LENGTH - 1
                                : MAX_ERROR_LENGTH);
    }
}
