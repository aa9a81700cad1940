package io.protean.internal.subscription;

import io.protean.exception.ConfigurationException;
import io.protean.internal.dispatch.Handlers;
import io.protean.internal.message.Envelope;
import io.protean.internal.message.MessageReader;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.model.HandlerMethod;
import io.protean.internal.validation.StorableText;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Hands events to an event handler or a projector. The type string alone decides which class is built. */
public final class EventReceiver implements Receiver {

    private static final Pattern VERSION = Pattern.compile("\\.v\\d+$");

    private final Handlers handlers;
    private final MessageReader reader;
    private final Map<String, List<HandlerMethod>> methodsByType;
    private final Set<String> unversionedTypes;

    public EventReceiver(EventHandlerType handler, Handlers handlers, MessageReader reader) {
        this.handlers = handlers;
        this.reader = reader;
        this.methodsByType = handler.methods().stream()
                .collect(Collectors.groupingBy(method -> method.message().name(), TreeMap::new, Collectors.toList()));
        this.unversionedTypes = methodsByType.keySet().stream()
                .map(EventReceiver::withoutVersion)
                .collect(Collectors.toSet());
    }

    @Override
    public Envelope open(byte[] body, String fallbackId) {
        return reader.read(body, fallbackId);
    }

    @Override
    public boolean takes(String type) {
        return methodsByType.containsKey(type) || unversionedTypes.contains(withoutVersion(type));
    }

    @Override
    public void receive(Envelope message) {
        List<HandlerMethod> methods = methodsByType.get(message.metadata().type());
        if (methods == null) {
            throw new ConfigurationException("No method handles "
                    + StorableText.printable(message.metadata().type()) + ", only " + methodsByType.keySet()
                    + ". Add a @Handle method for that version.");
        }
        Object event = reader.content(message, methods.get(0).message().type());
        methods.forEach(method -> handlers.call(method, event, message.metadata()));
    }

    private static String withoutVersion(String type) {
        return VERSION.matcher(type).replaceFirst("");
    }
}
