package io.protean.internal.subscription;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.internal.dispatch.Handlers;
import io.protean.internal.message.Envelope;
import io.protean.internal.message.MessageMetadata;
import io.protean.internal.message.MessageReader;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.model.HandlerMethod;
import io.protean.internal.model.MessageType;
import io.protean.internal.options.Option;
import io.protean.internal.options.SubscriptionSettings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Hands events to an event handler or a projector. The type string alone decides which class is built. */
public final class EventReceiver implements Receiver {

    private final EventHandlerType handler;
    private final Handlers handlers;
    private final MessageReader reader;
    private final Map<String, List<HandlerMethod>> methodsByType;
    private final Set<String> knownTypes;
    private final @Nullable String originPrefix;

    public EventReceiver(
            EventHandlerType handler,
            SubscriptionSettings settings,
            DomainModel model,
            Handlers handlers,
            MessageReader reader) {
        this.handler = handler;
        this.handlers = handlers;
        this.reader = reader;
        this.methodsByType = handler.methods().stream()
                .collect(Collectors.groupingBy(method -> method.message().name()));
        this.knownTypes =
                model.messages().values().stream().map(MessageType::name).collect(Collectors.toSet());
        this.originPrefix = settings.find(Option.ORIGIN_STREAM)
                .map(category ->
                        (category.contains("::") ? category : model.name().category(category)) + "-")
                .orElse(null);
    }

    @Override
    public Set<String> types() {
        return methodsByType.keySet();
    }

    @Override
    public Envelope open(byte[] body, String fallbackId) {
        return reader.read(body, fallbackId);
    }

    @Override
    public Interest interestIn(MessageMetadata message) {
        if (originPrefix != null
                && !requireNonNullElse(message.originStream(), "").startsWith(originPrefix)) {
            return Interest.FILTERED;
        }
        if (methodsByType.containsKey(message.type())) {
            return Interest.HANDLES;
        }
        if (Interest.isOtherVersion(message.type(), types())) {
            return Interest.OTHER_VERSION;
        }
        return knownTypes.contains(message.type()) ? Interest.NOT_HANDLED : Interest.UNKNOWN;
    }

    @Override
    public void receive(Envelope message) {
        List<HandlerMethod> methods =
                requireNonNull(methodsByType.get(message.metadata().type()));
        Object event = reader.content(message, methods.get(0).message().type());
        methods.forEach(method -> handlers.call(method, event, message.metadata()));
    }

    @Override
    public void failed(Envelope message, Throwable failure) {
        if (handler.errorHook() != null) {
            handlers.react(handler.type(), handler.errorHook(), failure, message.metadata());
        }
    }
}
