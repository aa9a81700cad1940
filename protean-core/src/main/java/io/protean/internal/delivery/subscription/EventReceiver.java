package io.protean.internal.delivery.subscription;

import io.protean.internal.handling.Handlers;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.model.HandlerMethod;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.PayloadReader;
import io.protean.internal.model.message.Trust;
import java.util.Set;

/** Hands events to an event handler or a projector. */
public record EventReceiver(EventHandlerType handler, EventFilter filter, Handlers handlers, PayloadReader payloads)
        implements Receiver {
    @Override
    public Set<String> types() {
        return filter.types();
    }

    @Override
    public Envelope open(byte[] body, String fallbackId) {
        return payloads.open(body, fallbackId);
    }

    @Override
    public Envelope asFromOtherService(Envelope message) {
        return Trust.byDefault(handlers.extensions().identities()).applyTo(message);
    }

    @Override
    public boolean isShared(String stream) {
        return payloads.isShared(stream);
    }

    @Override
    public Interest interestIn(MessageMetadata message) {
        return filter.interestIn(message);
    }

    @Override
    public void receive(Envelope message) {
        payloads.eventsIn(message).forEach(this::handle);
    }

    private void handle(Envelope message) {
        Object event = payloads.payloadOf(message);
        for (HandlerMethod method : handler.methods()) {
            if (method.message().type() == event.getClass()) {
                handlers.handle(method, event, message.metadata());
            }
        }
    }

    @Override
    public void failed(Envelope message, Throwable failure) {
        if (handler.errorHook() != null) {
            handlers.react(handler.type(), handler.errorHook(), failure, message.metadata());
        }
    }
}
