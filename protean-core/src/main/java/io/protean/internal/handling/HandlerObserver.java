package io.protean.internal.handling;

import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.observation.Flow;
import io.protean.internal.observation.FlowEvent;
import io.protean.internal.observation.Monitor;
import io.protean.internal.observation.ReportingGuard;
import io.protean.internal.observation.Telemetry;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.context.CallNotes;
import io.protean.internal.support.context.TraceParent;
import io.protean.internal.support.logging.LogScope;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.slf4j.event.Level;

/** Watches each call of a handler, and reports it once the fate of its transaction is known. */
public final class HandlerObserver {
    private final Telemetry telemetry;
    private final WideEventLog log;
    private final ReportingGuard guard = new ReportingGuard();
    private final Supplier<@Nullable UnitOfWork> currentWork;
    private final boolean inlineEvents;

    public HandlerObserver(
            Telemetry telemetry,
            Duration slowThreshold,
            Level refusalLevel,
            Supplier<@Nullable UnitOfWork> currentWork,
            boolean inlineEvents) {
        this.telemetry = telemetry;
        this.log = new WideEventLog(slowThreshold, refusalLevel);
        this.currentWork = currentWork;
        this.inlineEvents = inlineEvents;
    }

    public Monitor monitor() {
        return telemetry.monitor();
    }

    /** Runs work that is no handler's, and reports its refusal if that ends it. */
    public <R> R atBoundary(Supplier<R> useCase) {
        if (CallNotes.current() != null) {
            return useCase.get();
        }
        CallNotes notes = CallNotes.begin(void.class);
        try {
            return useCase.get();
        } catch (RuntimeException failure) {
            if (notes.claimReport(failure)) {
                WideEventLog.writeRefusal(failure, Map.of());
            }
            throw failure;
        } finally {
            notes.end();
        }
    }

    /** Reports a call when the span is closed. One that returns without having reached its handler was only accepted, and is not reported. */
    Monitor.Span observe(
            HandlerCall call, @Nullable String correlationId, @Nullable String causationId, @Nullable String tenant) {
        call.tenant = tenant;
        LogScope scope = LogScope.about(correlationId, causationId).forTenant(tenant);
        return new Monitor.Span() {
            private @Nullable Throwable failure;

            @Override
            public void failed(Throwable thrown) {
                failure = thrown;
            }

            @Override
            public void close() {
                try (scope) {
                    call.stop();
                    if (failure != null) {
                        report(call, call.outcomeOfFailure(), failure);
                    } else if (call.reachedHandler()) {
                        reportWhenOver(call);
                    }
                }
            }
        };
    }

    Monitor.Span commandAttempt(HandlerCall call, UnitOfWork work) {
        if (call.reachedHandler()) {
            call.notes.restart();
            monitor().commandRetried(call.handlerClass);
        }
        call.runsIn(work);
        return handlerStarted(call, "COMMAND_HANDLER");
    }

    /** Times and traces the handler's method itself. */
    Monitor.Span handlerStarted(HandlerCall call, String handlerType) {
        call.reachHandler();
        addToFlow("handler.started", call, null, null);
        return monitor()
                .handlerStarted(call.handlerClass, handlerType)
                .attribute("handler.name", call.handler)
                .attribute("tenant", call.tenant)
                .attribute("message.type", call.messageType);
    }

    private void reportWhenOver(HandlerCall call) {
        UnitOfWork work = call.kind == HandlerCall.Kind.QUERY ? null : currentWork.get();
        if (work == null) {
            if (log.wantsSuccess(call) || telemetry.flow().isWatched()) {
                report(call, call.kind == HandlerCall.Kind.QUERY ? "no_uow" : "committed", null);
            }
            return;
        }
        Map<String, String> context = LogScope.snapshot();
        TraceParent trace = monitor().currentTrace();
        context.put("trace_flags", trace != null && trace.sampled() ? "1" : "0");
        // A commit that fails is the failure of the call that it was to end, and not of those inside.
        boolean answersForCommit = !call.notes.isNested() && !(inlineEvents && call.kind != HandlerCall.Kind.COMMAND);
        work.hooks().whenOver((committed, commitFailure) -> {
            if (committed && !log.wantsSuccess(call) && !telemetry.flow().isWatched()) {
                return;
            }
            try (LogScope scope = LogScope.resume(context)) {
                report(call, committed ? "committed" : "rolled_back", answersForCommit ? commitFailure : null);
            }
        });
    }

    private void report(HandlerCall call, String outcome, @Nullable Throwable failure) {
        guard.run(() -> {
            log.write(call, outcome, failure);
            addToFlow(failure == null ? "handler.completed" : "handler.failed", call, call.milliseconds(), failure);
        });
    }

    private void addToFlow(String event, HandlerCall call, @Nullable Double milliseconds, @Nullable Throwable failure) {
        Flow flow = telemetry.flow();
        if (flow.isWatched()) {
            MessageMetadata message = call.message();
            flow.add(new FlowEvent(
                    event,
                    message == null ? "" : message.stream(),
                    message == null ? "" : message.id(),
                    call.messageType,
                    call.kindName(),
                    call.handler,
                    milliseconds,
                    failure == null ? null : WideEventLog.nameOf(failure),
                    MDC.get(LogScope.CORRELATION_ID),
                    MDC.get(LogScope.CAUSATION_ID),
                    flow.now()));
        }
    }
}
