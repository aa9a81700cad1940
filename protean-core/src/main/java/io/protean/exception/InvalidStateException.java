package io.protean.exception;

/** The aggregate's present state does not allow the operation. Over HTTP it is a 409. */
public class InvalidStateException extends ProteanException {

    public InvalidStateException(String message) {
        super(message);
    }
}
