package io.protean.internal.handling;

import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.context.CallNotes;
import io.protean.internal.support.logging.LogEvent;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One call of a handler, as its wide event describes it. It belongs to the handler's thread. */
final class HandlerCall {
    enum Kind {
        COMMAND,
        EVENT,
        QUERY,
        PROJECTOR
    }

    final Kind kind;
    final String handlerClass;
    final String handler;
    final String messageType;
    final Class<?> aggregate;
    final CallNotes notes;

    @Nullable
    String tenant;

    private @Nullable MessageMetadata message;
    private @Nullable UnitOfWork lastWork;
    private boolean reachedHandler;
    private long nanos = System.nanoTime();

    /** Starts it. */
    HandlerCall(Kind kind, Class<?> handler, Method method, String messageType, Class<?> aggregate) {
        this.kind = kind;
        this.handlerClass = handler.getSimpleName();
        this.handler = handlerClass + "." + method.getName();
        this.messageType = messageType;
        this.aggregate = aggregate;
        this.notes = CallNotes.begin(aggregate);
    }

    void isFor(MessageMetadata metadata) {
        message = metadata;
    }

    /** Null for a query, and for a command that was refused before it got an id. */
    @Nullable
    MessageMetadata message() {
        return message;
    }

    void runsIn(UnitOfWork work) {
        lastWork = work;
    }

    void reachHandler() {
        reachedHandler = true;
    }

    /** The next attempt then counts as the first. */
    void forgetAttempt() {
        reachedHandler = false;
        notes.restart();
    }

    boolean reachedHandler() {
        return reachedHandler;
    }

    /** The application's own callback may fail after the commit. */
    String outcomeOfFailure() {
        if (lastWork != null && lastWork.hooks().isCommitted()) {
            return "committed";
        }
        return reachedHandler && kind != Kind.QUERY ? "rolled_back" : "no_uow";
    }

    boolean tookLongerThan(Duration threshold) {
        return nanos > threshold.toNanos();
    }

    void stop() {
        nanos = System.nanoTime() - nanos;
        notes.end();
    }

    double milliseconds() {
        return LogEvent.milliseconds(nanos);
    }

    String kindName() {
        return kind.name().toLowerCase(Locale.ROOT);
    }

    String aggregateName() {
        return aggregate == void.class ? "" : aggregate.getSimpleName();
    }

    /** An event's is in its stream. A command's is that of the aggregate that its handler worked on. */
    String aggregateId() {
        if (kind == Kind.COMMAND || message == null) {
            Object id = notes.aggregateId();
            return id == null ? "" : StoredType.spell(id);
        }
        String stream = message.stream();
        String id = stream.indexOf('-') < 0 || aggregate == void.class ? "" : stream.substring(stream.indexOf('-') + 1);
        return id.startsWith("fact-") && messageType.contains("FactEvent.") ? id.substring("fact-".length()) : id;
    }
}
