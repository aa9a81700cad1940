package io.protean.internal.model;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.Map;

/**
 * A process manager.
 *
 * @param events its subscription, and its methods that take events
 * @param steps by the class of their event
 * @param timeouts the methods by the timeout's name
 */
public record ProcessManagerType(
        EventHandlerType events, Type stateType, Map<Class<?>, Step> steps, Map<String, Method> timeouts) {
    /**
     * What one kind of event does.
     *
     * @param correlation the event's component that names the instance
     */
    public record Step(Method method, Field correlation, boolean starts, boolean ends) {}

    /** The type string of a stored timeout. */
    public String typeOfTimeout(String name) {
        return events.subscription() + ".timeout." + name;
    }
}
