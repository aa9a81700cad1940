package io.protean.internal.dispatch;

import io.protean.internal.message.Message;
import io.protean.internal.message.MessageMetadata;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.HandlerMethod;
import io.protean.internal.model.Problem;
import io.protean.internal.model.WiringException;
import io.protean.internal.structure.Reflection;
import io.protean.internal.validation.Violations;
import jakarta.validation.ConstraintViolationException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Calls handler methods, each in the context of its message. */
public final class Handlers {

    private final DomainModel model;
    private final HandlerSource source;
    private final Map<HandlerMethod, HandlerSource.Target> targets = new ConcurrentHashMap<>();
    private final Map<Class<?>, List<HandlerMethod>> methodsByEvent;

    public Handlers(DomainModel model, HandlerSource source) {
        this.model = model;
        this.source = source;
        this.methodsByEvent = model.eventHandlers().stream()
                .flatMap(handler -> handler.methods().stream())
                .collect(Collectors.groupingBy(method -> method.message().type()));
    }

    /** Finds every handler's instance. This cannot happen on construction, since handlers depend on the domain. */
    public void bindAll() {
        List<Problem> problems = new ArrayList<>();
        Stream.concat(
                        model.commandHandlers().values().stream(),
                        methodsByEvent.values().stream().flatMap(List::stream))
                .forEach(handler -> {
                    try {
                        targetOf(handler);
                    } catch (WiringException e) {
                        problems.addAll(e.problems());
                    }
                });
        if (!problems.isEmpty()) {
            throw new WiringException(problems);
        }
    }

    public @Nullable Object call(HandlerMethod handler, Object payload, MessageMetadata metadata) {
        HandlerSource.Target target = targetOf(handler);
        try (var scope = metadata.handlingContext().enter()) {
            return target.method().getParameterCount() == 1
                    ? Reflection.invoke(target.method(), target.instance(), payload)
                    : Reflection.invoke(target.method(), target.instance(), payload, metadata);
        } catch (ConstraintViolationException violations) {
            throw Violations.translate(violations);
        }
    }

    /** Calls all handlers and projectors of an event, in the order of their class names. */
    public void callAll(Message event) {
        for (HandlerMethod handler : methodsByEvent.getOrDefault(event.type().type(), List.of())) {
            call(handler, event.payload(), event.metadata());
        }
    }

    private HandlerSource.Target targetOf(HandlerMethod handler) {
        HandlerSource.Target target = targets.get(handler);
        if (target == null) {
            // Not computeIfAbsent: creating a handler may send a command, which would come back here.
            target = source.targetOf(handler);
            targets.put(handler, target);
        }
        return target;
    }
}
