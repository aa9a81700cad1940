package io.protean.internal.handling;

import static java.util.Objects.requireNonNull;

import io.protean.MessageInterceptor;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.QueryMethod;
import io.protean.internal.model.message.MessageFactory;
import io.protean.internal.persistence.unitofwork.Optimism;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.Tenancy;
import io.protean.internal.support.reflect.Kotlin;
import org.jspecify.annotations.Nullable;

/** Takes a query to its one handler, which can change nothing. */
public record QueryDispatcher(MessageFactory messages, Handlers handlers, TransactionProvider provider) {

    public @Nullable Object dispatch(Object query) {
        // Inside a command, the query would see that command's copy.
        Optimism.settle();
        DomainModel model = messages.model();
        QueryMethod handler = model.queryHandler(requireNonNull(query, "query"));
        String type = model.name().typeOfQuery(query.getClass());
        MessageContext context = MessageContext.current();
        String tenant = messages.extensions().tenancy().current();
        HandlerObserver observer = handlers.observer();
        HandlerCall call =
                new HandlerCall(HandlerCall.Kind.QUERY, handler.handler(), handler.method(), type, void.class);
        return observer.monitor()
                .queryStarted(type)
                .attribute("correlation_id", context.correlationId())
                .attribute("tenant", tenant)
                .<@Nullable Object>around(() -> observer.observe(
                                call, context.correlationId(), context.causationId(), tenant)
                        .<@Nullable Object>around(
                                () -> Kotlin.wrapResult(handler.method(), answer(query, handler, call))));
    }

    private @Nullable Object answer(Object query, QueryMethod handler, HandlerCall call) {
        messages.extensions().tenancy().require(call.tenant, call.messageType);
        messages.rules().checkMessage(query);
        try (var tenant = Tenancy.settle(call.tenant)) {
            return provider.<@Nullable Object>readOnly(() -> handlers.observer()
                    .handlerStarted(call, "QUERY_HANDLER")
                    .<@Nullable Object>around(() -> invoke(query, handler, call)));
        }
    }

    private @Nullable Object invoke(Object query, QueryMethod handler, HandlerCall call) {
        return handlers.hasInterceptors()
                ? handlers.intercept(
                        MessageInterceptor.Kind.QUERY,
                        query,
                        messages.metadataOfQuery(query, call.messageType),
                        handler.handler(),
                        handler.method(),
                        query)
                : handlers.invoke(handler.handler(), handler.method(), query);
    }
}
