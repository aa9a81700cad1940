package io.protean.internal.model;

import io.protean.annotation.Subscriber;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** A subscriber to another service's streams, with its one handler method. */
public record SubscriberType(
        Class<?> type,
        String subscription,
        Subscriber declared,
        Method method,
        @Nullable Method errorHook) {}
