package io.protean.internal.model;

import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An event handler or a projector.
 *
 * @param subscription the name that its progress is stored under
 */
public record EventHandlerType(
        Class<?> type,
        String subscription,
        boolean projector,
        List<HandlerMethod> methods,
        @Nullable Method errorHook) {

    /** The stream categories that it reads, which follow from the events that it handles. */
    public List<String> categories() {
        return methods.stream()
                .map(method -> method.message().category())
                .distinct()
                .sorted()
                .toList();
    }
}
