package io.protean.internal.handling;

import static java.util.Objects.requireNonNull;

import io.protean.internal.model.DomainModel;
import io.protean.internal.model.QueryMethod;
import io.protean.internal.model.validation.Rules;
import io.protean.internal.persistence.unitofwork.Optimism;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.reflect.Kotlin;
import org.jspecify.annotations.Nullable;

/** Takes a query to its one handler, which can change nothing. */
public record QueryDispatcher(DomainModel model, Rules rules, Handlers handlers, TransactionProvider provider) {

    public @Nullable Object dispatch(Object query) {
        // Inside a command, the query would see that command's copy.
        Optimism.settle();
        QueryMethod handler = model.queryHandler(requireNonNull(query, "query"));
        String type = model.name().typeOfQuery(query.getClass());
        MessageContext context = MessageContext.current();
        HandlerObserver observer = handlers.observer();
        HandlerCall call =
                new HandlerCall(HandlerCall.Kind.QUERY, handler.handler(), handler.method(), type, void.class);
        return observer.monitor()
                .queryStarted(type)
                .attribute("correlation_id", context.correlationId())
                .<@Nullable Object>around(() -> observer.observe(call, context.correlationId(), context.causationId())
                        .<@Nullable Object>around(
                                () -> Kotlin.wrapResult(handler.method(), answer(query, handler, call))));
    }

    private @Nullable Object answer(Object query, QueryMethod handler, HandlerCall call) {
        rules.checkMessage(query);
        return provider.<@Nullable Object>readOnly(() -> handlers.observer()
                .handlerStarted(call, "QUERY_HANDLER")
                .<@Nullable Object>around(() -> handlers.invoke(handler.handler(), handler.method(), query)));
    }
}
