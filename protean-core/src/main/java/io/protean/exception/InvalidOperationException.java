package io.protean.exception;

/** A business rule forbids the operation. Over HTTP it is a 422. */
public class InvalidOperationException extends ProteanException {

    public InvalidOperationException(String message) {
        super(message);
    }
}
