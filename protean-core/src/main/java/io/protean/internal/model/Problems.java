package io.protean.internal.model;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Collects problems while the checks go on. */
public final class Problems {

    private final Set<Problem> found = new LinkedHashSet<>();

    public void add(String description, String fix) {
        found.add(new Problem(description, fix));
    }

    public void add(Problem problem) {
        found.add(problem);
    }

    public List<Problem> all() {
        return List.copyOf(found);
    }

    public void throwIfAny() {
        if (!found.isEmpty()) {
            throw new WiringException(List.copyOf(found));
        }
    }

    /** Names a method so that a reader can find it. */
    public static String nameOf(Method method) {
        return Arrays.stream(method.getParameterTypes())
                .map(Class::getSimpleName)
                .collect(Collectors.joining(
                        ", ", method.getDeclaringClass().getName() + "." + method.getName() + "(", ")"));
    }
}
