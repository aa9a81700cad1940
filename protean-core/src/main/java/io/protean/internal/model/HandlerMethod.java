package io.protean.internal.model;

import java.lang.reflect.Method;

/** A {@code @Handle} method, with the class that it is called on and the message that it takes. */
public record HandlerMethod(Class<?> handler, Method method, MessageType message) {}
