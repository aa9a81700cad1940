package io.protean.internal.dispatch;

import static java.util.Objects.requireNonNull;

import io.protean.internal.model.DomainModel;
import io.protean.internal.model.QueryMethod;
import io.protean.internal.validation.Rules;
import io.protean.internal.work.Provider;
import org.jspecify.annotations.Nullable;

/** Takes a query to its one handler, which can change nothing. */
public record QueryDispatcher(DomainModel model, Rules rules, Handlers handlers, Provider provider) {

    public @Nullable Object dispatch(Object query) {
        QueryMethod handler = model.queryHandler(requireNonNull(query, "query"));
        rules.checkMessage(query);
        return provider.<@Nullable Object>readOnly(() -> handlers.invoke(handler.handler(), handler.method(), query));
    }
}
