package io.protean.internal.subscription;

import io.protean.internal.dispatch.Handlers;
import io.protean.internal.message.Envelope;
import io.protean.internal.message.ForeignReader;
import io.protean.internal.message.MessageMetadata;
import io.protean.internal.model.SubscriberType;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Hands another service's messages to a subscriber. */
public final class SubscriberReceiver implements Receiver {

    private final SubscriberType subscriber;
    private final Handlers handlers;
    private final ForeignReader reader;
    private final Set<String> types;
    private final Class<?> parameter;
    private final boolean takesWholeMessage;

    public SubscriberReceiver(SubscriberType subscriber, Handlers handlers, ForeignReader reader) {
        this.subscriber = subscriber;
        this.handlers = handlers;
        this.reader = reader;
        this.types = Set.copyOf(List.of(subscriber.declared().types()));
        this.parameter = subscriber.method().getParameterTypes()[0];
        this.takesWholeMessage = !parameter.isRecord()
                || Arrays.stream(parameter.getRecordComponents())
                        .anyMatch(component -> component.getName().equals("data"));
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
    public Interest interestIn(MessageMetadata message) {
        if (types.isEmpty() || types.contains(message.type())) {
            return Interest.HANDLES;
        }
        return Interest.isOtherVersion(message.type(), types) ? Interest.OTHER_VERSION : Interest.NOT_HANDLED;
    }

    @Override
    public void receive(Envelope message) {
        Object content = takesWholeMessage
                ? reader.whole(message, parameter)
                : reader.wireFormat().content(message, parameter);
        handlers.watch(
                subscriber.type(),
                subscriber.method(),
                void.class,
                message.metadata(),
                () -> handlers.react(subscriber.type(), subscriber.method(), content, message.metadata()));
    }

    @Override
    public void failed(Envelope message, Throwable failure) {
        if (subscriber.errorHook() != null) {
            handlers.react(subscriber.type(), subscriber.errorHook(), failure, message.metadata());
        }
    }
}
