package io.protean.internal.handling;

import io.protean.MessageInterceptor;
import io.protean.Metadata;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.ElementKind;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.model.HandlerMethod;
import io.protean.internal.model.Problems;
import io.protean.internal.model.SubscriberType;
import io.protean.internal.model.WiringException;
import io.protean.internal.model.message.Extensions;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.validation.Violations;
import io.protean.internal.support.reflect.Reflection;
import jakarta.validation.ConstraintViolationException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Calls handler methods, each in the context of its message. */
public final class Handlers {

    private final DomainModel model;
    private final HandlerSource source;
    private final HandlerObserver observer;
    private final Extensions extensions;
    private final BiConsumer<Class<?>, MessageMetadata> eventHandled;
    private final Map<Unbound, HandlerSource.Target> targets = new ConcurrentHashMap<>();
    private final Map<Class<?>, List<HandlerMethod>> methodsByEvent;

    private final Map<Class<?>, String> handlerTypes = new ConcurrentHashMap<>();

    private record Unbound(Class<?> handler, Method method) {}

    /** The last parameter is told of each event that an event handler or a projector has handled, in its transaction. */
    public Handlers(
            DomainModel model,
            HandlerSource source,
            HandlerObserver observer,
            Extensions extensions,
            BiConsumer<Class<?>, MessageMetadata> eventHandled) {
        this.eventHandled = eventHandled;
        this.extensions = extensions;
        this.model = model;
        this.observer = observer;
        this.source = source;
        this.methodsByEvent = model.eventHandlers().stream()
                .flatMap(handler -> handler.methods().stream())
                .collect(Collectors.groupingBy(method -> method.message().type()));
    }

    /** Finds every handler's instance. This cannot happen on construction, since handlers depend on the domain. */
    public void bindAll() {
        Problems problems = new Problems();
        BiConsumer<Class<?>, @Nullable Method> bind = (handler, method) -> {
            try {
                Optional.ofNullable(method).ifPresent(present -> targetOf(handler, present));
            } catch (WiringException e) {
                e.problems().forEach(problems::add);
            }
        };
        model.commandHandlers().values().forEach(method -> bind.accept(method.handler(), method.method()));
        model.queryHandlers().values().forEach(method -> bind.accept(method.handler(), method.method()));
        model.upcasters().values().forEach(upcaster -> bind.accept(upcaster.type(), upcaster.method()));
        model.splits().values().forEach(split -> bind.accept(split.type(), split.method()));
        model.processManagers()
                .forEach(manager -> manager.timeouts()
                        .values()
                        .forEach(method -> bind.accept(manager.events().type(), method)));
        for (EventHandlerType handler : model.eventConsumers()) {
            handler.rebuildHooks().forEach(hook -> bind.accept(handler.type(), hook));
            handler.methods().forEach(method -> bind.accept(handler.type(), method.method()));
            bind.accept(handler.type(), handler.errorHook());
        }
        for (SubscriberType subscriber : model.subscribers()) {
            bind.accept(subscriber.type(), subscriber.method());
            bind.accept(subscriber.type(), subscriber.errorHook());
        }
        problems.throwIfAny();
    }

    public Extensions extensions() {
        return extensions;
    }

    HandlerObserver observer() {
        return observer;
    }

    /** Calls an event handler or a projector. */
    public void handle(HandlerMethod handler, Object event, MessageMetadata metadata) {
        watch(handler.handler(), handler.method(), handler.message().aggregate(), metadata, () -> {
            extensions.tenancy().require(metadata.tenant(), metadata.type());
            deliver(handler.handler(), handler.method(), event, metadata);
        });
        eventHandled.accept(handler.handler(), metadata);
    }

    /**
     * Runs the call of a method that takes an event, a timeout or another service's message, and reports it.
     *
     * @param aggregate {@code void} if the message is of none
     */
    public void watch(
            Class<?> handler, Method method, Class<?> aggregate, MessageMetadata message, Runnable invocation) {
        String handlerType = handlerTypes.computeIfAbsent(
                handler, first -> ElementKind.of(handler).get(0).name());
        HandlerCall call = new HandlerCall(
                handlerType.equals("PROJECTOR") ? HandlerCall.Kind.PROJECTOR : HandlerCall.Kind.EVENT,
                handler,
                method,
                message.type(),
                aggregate);
        call.isFor(message);
        observer.observe(call, message.correlationId(), message.causationId(), message.tenant())
                .around(() -> observer.handlerStarted(call, handlerType).around(() -> {
                    invocation.run();
                    return call;
                }));
    }

    /** Calls a method that handles an event, or another service's message, in that message's context. */
    public void deliver(Class<?> handler, Method method, Object argument, MessageMetadata metadata) {
        invokeInContext(MessageInterceptor.Kind.EVENT, handler, method, argument, metadata, originOf(metadata));
    }

    /** Calls an error hook in the context of the message that has failed. */
    public void react(Class<?> handler, Method hook, Throwable failure, MessageMetadata metadata) {
        try (var scope = metadata.handlingContext(originOf(metadata)).enter()) {
            invoke(handler, hook, argumentsOf(hook, failure, metadata));
        }
    }

    boolean hasInterceptors() {
        return !extensions.interceptors().get().isEmpty();
    }

    /** Calls a handler's method through the interceptors, in the caller's context. */
    public @Nullable Object intercept(
            MessageInterceptor.Kind kind,
            Object message,
            Metadata metadata,
            Class<?> handler,
            Method method,
            Object... arguments) {
        return new InterceptedCall(
                        kind,
                        message,
                        metadata,
                        handler,
                        method,
                        extensions.interceptors().get(),
                        () -> invoke(handler, method, arguments))
                .proceed();
    }

    /** Calls those handlers and projectors of an event that want it, in the order of their class names. */
    public void callAll(Class<?> type, Supplier<Object> event, MessageMetadata metadata, Predicate<Class<?>> wants) {
        for (HandlerMethod handler : methodsByEvent.getOrDefault(type, List.of())) {
            if (wants.test(handler.handler())) {
                handle(handler, event.get(), metadata);
            }
        }
    }

    /** Calls any other method of a handler, in the caller's context. */
    public @Nullable Object invoke(Class<?> handler, Method method, Object... arguments) {
        HandlerSource.Target target = targetOf(handler, method);
        try {
            return Reflection.invoke(target.method(), target.instance(), arguments);
        } catch (ConstraintViolationException violations) {
            throw Violations.translate(violations);
        }
    }

    @Nullable
    Object invokeInContext(
            MessageInterceptor.Kind kind,
            Class<?> handler,
            Method method,
            Object argument,
            MessageMetadata metadata,
            @Nullable String origin) {
        try (var scope = metadata.handlingContext(origin).enter()) {
            Object[] arguments = argumentsOf(method, argument, metadata);
            return hasInterceptors()
                    ? intercept(kind, argument, metadata, handler, method, arguments)
                    : invoke(handler, method, arguments);
        }
    }

    private static Object[] argumentsOf(Method method, Object argument, MessageMetadata metadata) {
        return method.getParameterCount() == 1 ? new Object[] {argument} : new Object[] {argument, metadata};
    }

    private static @Nullable String originOf(MessageMetadata metadata) {
        return metadata.stream().isEmpty() ? null : metadata.stream();
    }

    private HandlerSource.Target targetOf(Class<?> handler, Method method) {
        Unbound key = new Unbound(handler, method);
        HandlerSource.Target target = targets.get(key);
        if (target == null) {
            // Not computeIfAbsent: creating a handler may send a command, which would come back here.
            target = source.targetOf(handler, method);
            targets.put(key, target);
        }
        return target;
    }
}
