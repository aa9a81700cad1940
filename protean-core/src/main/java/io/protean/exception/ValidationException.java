package io.protean.exception;

import java.util.List;
import java.util.Map;

/** A constraint or an invariant is broken. Over HTTP it is a 400 with the messages by field. */
public class ValidationException extends ProteanException {

    /** The key for messages about the object as a whole. */
    public static final String ENTITY = "_entity";

    private final Map<String, List<String>> errors;

    /** Files the message under {@value #ENTITY}. */
    public ValidationException(String message) {
        this(ENTITY, message);
    }

    public ValidationException(String field, String message) {
        this(Map.of(field, List.of(message)));
    }

    public ValidationException(Map<String, List<String>> errors) {
        super(FieldErrors.describe(errors));
        this.errors = FieldErrors.copyOf(errors);
    }

    /** Returns the messages by field path, such as {@code items[0].quantity}. */
    public Map<String, List<String>> getErrors() {
        return errors;
    }
}
