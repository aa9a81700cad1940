package io.protean.internal.runtime;

import static java.util.Objects.requireNonNull;

import io.protean.internal.dispatch.Handlers;
import io.protean.internal.message.Destination;
import io.protean.internal.message.ForeignReader;
import io.protean.internal.message.MessageReader;
import io.protean.internal.model.DomainModel;
import io.protean.internal.options.SubscriptionSettings;
import io.protean.internal.subscription.EventReceiver;
import io.protean.internal.subscription.SubscriberReceiver;
import io.protean.internal.subscription.Subscription;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;

/** Turns the handlers of a model into the subscriptions that the engine runs. */
record DeclaredSubscriptions(DomainModel model, DomainSettings settings, Handlers handlers, JsonMapper mapper) {

    List<Subscription> all() {
        MessageReader reader = new MessageReader(mapper);
        Stream<Subscription> own = model.eventHandlers().stream()
                .filter(handler -> !settings.inlineEvents())
                .map(handler -> new Subscription(
                        handler.subscription(),
                        handler.categories().stream()
                                .flatMap(category -> settings.routes().lanesOf(category).stream())
                                .toList(),
                        List.of(),
                        handler.projector(),
                        new EventReceiver(handler, settingsOf(handler.subscription()), model, handlers, reader),
                        settingsOf(handler.subscription())));
        Stream<Subscription> foreign = model.subscribers().stream()
                .map(subscriber -> new Subscription(
                        subscriber.subscription(),
                        List.of(),
                        Stream.of(subscriber.declared().stream())
                                .map(stream ->
                                        new Destination(subscriber.declared().broker(), stream, stream))
                                .toList(),
                        false,
                        new SubscriberReceiver(subscriber, handlers, new ForeignReader(mapper, reader)),
                        settingsOf(subscriber.subscription())));
        return Stream.concat(own, foreign).toList();
    }

    private SubscriptionSettings settingsOf(String subscription) {
        return requireNonNull(settings.subscriptions().get(subscription));
    }
}
