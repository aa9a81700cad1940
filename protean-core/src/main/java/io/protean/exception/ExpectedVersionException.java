package io.protean.exception;

import org.jspecify.annotations.Nullable;

/** Someone else changed the object first, or a new object's id or unique value is taken. Nothing was stored. Over HTTP it is a 409. */
public class ExpectedVersionException extends ProteanException {

    public ExpectedVersionException(String message) {
        super(message);
    }

    public ExpectedVersionException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
