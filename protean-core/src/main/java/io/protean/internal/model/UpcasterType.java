package io.protean.internal.model;

import java.lang.reflect.Method;

/**
 * An upcaster.
 *
 * @param to the type string of what it returns
 */
public record UpcasterType(Class<?> type, Method method, String to) {}
