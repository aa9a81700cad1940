package io.protean.internal.delivery.subscription;

import io.protean.internal.handling.Handlers;
import io.protean.internal.model.SubscriberType;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.ForeignReader;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.Trust;
import io.protean.internal.model.validation.Rules;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Hands another service's messages to a subscriber. */
public final class SubscriberReceiver implements Receiver {

    private final SubscriberType subscriber;
    private final Handlers handlers;
    private final ForeignReader reader;
    private final Rules rules;
    private final Set<String> types;
    private final Class<?> parameter;
    private final boolean takesWholeMessage;

    public SubscriberReceiver(SubscriberType subscriber, Handlers handlers, ForeignReader reader, Rules rules) {
        this.subscriber = subscriber;
        this.handlers = handlers;
        this.reader = reader;
        this.rules = rules;
        this.types = Set.copyOf(List.of(subscriber.declared().types()));
        this.parameter = subscriber.method().getParameterTypes()[0];
        this.takesWholeMessage = subscriber.takesWholeMessage();
    }

    @Override
    public Set<String> types() {
        return types.isEmpty() ? Set.of(Deployment.ALL_TYPES) : types;
    }

    @Override
    public Envelope open(byte[] body, String fallbackId) {
        return reader.read(body, fallbackId);
    }

    @Override
    public Envelope asFromOtherService(Envelope message) {
        Trust usual = Trust.byDefault(handlers.extensions().identities());
        return new Trust(
                        usual.actor() || subscriber.declared().trustActor(),
                        subscriber.declared().trustTenant())
                .applyTo(message);
    }

    @Override
    public Interest interestIn(MessageMetadata message) {
        if (types.isEmpty() || types.contains(message.type())) {
            return Interest.HANDLES;
        }
        return Interest.isOtherVersion(message.type(), types) ? Interest.OTHER_VERSION : Interest.NOT_HANDLED;
    }

    @Override
    public void receive(Envelope message) {
        Object content = parameter == Map.class ? reader.whole(message, parameter) : recordFrom(message);
        handlers.watch(
                subscriber.type(),
                subscriber.method(),
                void.class,
                message.metadata(),
                () -> handlers.deliver(subscriber.type(), subscriber.method(), content, message.metadata()));
    }

    private Object recordFrom(Envelope message) {
        Type declared = subscriber.method().getGenericParameterTypes()[0];
        Object record = takesWholeMessage ? reader.whole(message, declared) : reader.data(message, declared);
        // Its text is not stored as it is, so it may have characters that PostgreSQL refuses.
        rules.checkState(record, value -> value instanceof CharSequence ? "" : value);
        return record;
    }

    @Override
    public void failed(Envelope message, Throwable failure) {
        if (subscriber.errorHook() != null) {
            handlers.react(subscriber.type(), subscriber.errorHook(), failure, message.metadata());
        }
    }
}
