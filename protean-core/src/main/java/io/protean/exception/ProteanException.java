package io.protean.exception;

import org.jspecify.annotations.Nullable;

/** The base of all errors that Protean defines. */
public class ProteanException extends RuntimeException {

    public ProteanException(String message) {
        super(message);
    }

    public ProteanException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
