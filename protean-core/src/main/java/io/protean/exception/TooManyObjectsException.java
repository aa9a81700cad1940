package io.protean.exception;

/** A query for one object matched several. Over HTTP it is a 500. */
public class TooManyObjectsException extends ProteanException {

    public TooManyObjectsException(String message) {
        super(message);
    }
}
