package io.protean.internal.model;

import java.lang.reflect.Method;

/** The {@code @Handle} method that answers a query, with the class that it is called on. */
public record QueryMethod(Class<?> handler, Method method) {}
