package io.protean.internal.model;

import io.protean.annotation.UseCase;
import io.protean.internal.reflect.Reflection;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;

/** Checks that a proxy will be able to wrap a class's use cases. */
public final class UseCases {

    private UseCases() {}

    public static void check(Class<?> type, Problems problems) {
        for (Method method : Reflection.annotatedMethods(type, UseCase.class)) {
            int unwrappable = Modifier.PRIVATE | Modifier.STATIC | Modifier.FINAL;
            if ((method.getModifiers() & unwrappable) != 0 || Modifier.isFinal(type.getModifiers())) {
                problems.add(
                        "@UseCase " + Problems.nameOf(method) + " would run without a unit of work",
                        "Make the method neither private, static nor final, and its class neither final nor a record");
            }
        }
    }
}
