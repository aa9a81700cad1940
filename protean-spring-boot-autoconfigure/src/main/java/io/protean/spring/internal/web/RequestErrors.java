package io.protean.spring.internal.web;

import static java.util.Objects.requireNonNullElse;

import io.protean.exception.ValidationException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.context.MessageSourceResolvable;
import org.springframework.http.converter.HttpMessageNotReadableException;
import org.springframework.validation.FieldError;
import org.springframework.validation.method.ParameterValidationResult;
import org.springframework.web.bind.MethodArgumentNotValidException;
import org.springframework.web.method.annotation.HandlerMethodValidationException;
import org.springframework.web.method.annotation.MethodArgumentTypeMismatchException;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.databind.DatabindException;

/** Files what Spring MVC found wrong with a request by field, as the domain does. No class name is passed on. */
final class RequestErrors {

    private static final String WRONG_TYPE = "has the wrong type or format";

    private RequestErrors() {}

    /** Returns null if the failure is not about the request's content. */
    static @Nullable Map<String, List<String>> of(Exception failure) {
        Map<String, List<String>> errors = new TreeMap<>();
        if (failure instanceof MethodArgumentNotValidException invalid) {
            invalid.getAllErrors().forEach(error -> add(errors, ValidationException.ENTITY, error));
        } else if (failure instanceof HandlerMethodValidationException invalid && !invalid.isForReturnValue()) {
            for (ParameterValidationResult result : invalid.getParameterValidationResults()) {
                String name =
                        requireNonNullElse(result.getMethodParameter().getParameterName(), ValidationException.ENTITY);
                result.getResolvableErrors().forEach(error -> add(errors, name, error));
            }
            invalid.getCrossParameterValidationResults()
                    .forEach(error -> add(errors, ValidationException.ENTITY, error));
        } else if (failure instanceof MethodArgumentTypeMismatchException mismatch) {
            errors.put(mismatch.getName(), List.of(WRONG_TYPE));
        } else if (failure instanceof HttpMessageNotReadableException) {
            String field = failure.getCause() instanceof DatabindException binding ? pathOf(binding) : "";
            errors.put(
                    field.isEmpty() ? ValidationException.ENTITY : field,
                    List.of(field.isEmpty() ? bodyProblem(failure) : fieldProblem(failure)));
        }
        return errors.isEmpty() ? null : errors;
    }

    /** Jackson has no exception of its own for a primitive that is absent or null. */
    private static String fieldProblem(Exception failure) {
        return String.valueOf(failure.getMessage()).contains("FAIL_ON_NULL_FOR_PRIMITIVES")
                ? "is required"
                : WRONG_TYPE;
    }

    private static String bodyProblem(Exception failure) {
        if (failure.getCause() instanceof StreamConstraintsException) {
            return "The request body is nested too deeply, or has a value that is too long";
        }
        return failure.getCause() instanceof DatabindException
                ? "The request body does not have the expected form"
                : "The request body is missing, or is not valid JSON";
    }

    private static void add(Map<String, List<String>> errors, String fallbackField, MessageSourceResolvable error) {
        String field = error instanceof FieldError named ? named.getField() : fallbackField;
        boolean unbound = error instanceof FieldError named && named.isBindingFailure();
        errors.computeIfAbsent(field, first -> new ArrayList<>())
                .add(unbound ? WRONG_TYPE : requireNonNullElse(error.getDefaultMessage(), "is invalid"));
    }

    private static String pathOf(DatabindException failure) {
        StringBuilder path = new StringBuilder();
        for (JacksonException.Reference step : failure.getPath()) {
            if (step.getPropertyName() == null) {
                path.append('[').append(step.getIndex()).append(']');
            } else {
                path.append(path.isEmpty() ? "" : ".").append(step.getPropertyName());
            }
        }
        return path.toString();
    }
}
