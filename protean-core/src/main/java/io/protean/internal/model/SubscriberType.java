package io.protean.internal.model;

import io.protean.annotation.Subscriber;
import io.protean.internal.support.structure.Shape;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** A subscriber to another service's streams, with its one handler method. */
public record SubscriberType(
        Class<?> type,
        String subscription,
        Subscriber declared,
        Method method,
        @Nullable Method errorHook) {

    /** Whether its class stands for the whole message, and not only for the data. */
    public boolean takesWholeMessage() {
        return Shape.of(method.getParameterTypes()[0]).parts().stream()
                .anyMatch(component -> component.name().equals("data"));
    }
}
