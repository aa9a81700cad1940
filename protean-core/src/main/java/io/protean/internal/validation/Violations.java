package io.protean.internal.validation;

import static java.util.Objects.requireNonNullElse;

import io.protean.exception.ValidationException;
import io.protean.internal.structure.FieldPath;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ConstraintViolationException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** Gathers everything that is wrong with one object, so that the caller learns all of it at once. */
public final class Violations {

    private final Map<String, SortedSet<String>> messagesByField = new TreeMap<>();

    /** Translates violations that Jakarta Validation found on its own, as it does inside Hibernate. */
    public static ValidationException translate(ConstraintViolationException failure) {
        Violations violations = new Violations();
        requireNonNullElse(failure.getConstraintViolations(), Set.<ConstraintViolation<?>>of())
                .forEach(violation ->
                        violations.add(FieldPath.ROOT.errorKey(pathOf(violation)), violation.getMessage()));
        if (violations.isEmpty()) {
            violations.add(ValidationException.ENTITY, String.valueOf(failure.getMessage()));
        }
        return violations.toException();
    }

    /** Spells a path as a client knows it, without the nodes for methods and for container elements. */
    static String pathOf(ConstraintViolation<?> violation) {
        StringBuilder path = new StringBuilder();
        for (jakarta.validation.Path.Node node : violation.getPropertyPath()) {
            if (node.isInIterable()) {
                path.append('[')
                        .append(requireNonNullElse(node.getIndex(), requireNonNullElse(node.getKey(), "")))
                        .append(']');
            }
            if (node.getKind() == jakarta.validation.ElementKind.PROPERTY
                    || node.getKind() == jakarta.validation.ElementKind.PARAMETER) {
                path.append(path.isEmpty() ? "" : ".").append(node.getName());
            }
        }
        return path.toString();
    }

    void add(String field, String message) {
        messagesByField.computeIfAbsent(field, first -> new TreeSet<>()).add(message);
    }

    boolean isEmpty() {
        return messagesByField.isEmpty();
    }

    void throwIfAny() {
        if (!isEmpty()) {
            throw toException();
        }
    }

    ValidationException toException() {
        Map<String, List<String>> errors = new LinkedHashMap<>();
        messagesByField.forEach((field, messages) -> errors.put(field, List.copyOf(messages)));
        return new ValidationException(errors);
    }
}
