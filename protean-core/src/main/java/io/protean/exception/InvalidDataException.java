package io.protean.exception;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A value has the wrong type, or cannot be stored. Over HTTP it is a 400 with the messages by field. */
public class InvalidDataException extends ProteanException {

    private final Map<String, List<String>> errors;

    /** Files the message under {@value ValidationException#ENTITY}. */
    public InvalidDataException(String message) {
        this(ValidationException.ENTITY, message);
    }

    public InvalidDataException(String field, String message) {
        this(field, message, null);
    }

    public InvalidDataException(String field, String message, @Nullable Throwable cause) {
        super(FieldErrors.describe(Map.of(field, List.of(message))), cause);
        this.errors = Map.of(field, List.of(message));
    }

    /** Returns the messages by field path. */
    public Map<String, List<String>> getErrors() {
        return errors;
    }
}
