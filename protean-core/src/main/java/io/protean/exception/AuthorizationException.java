package io.protean.exception;

/** The actor may not do this. Over HTTP it is a 403. */
public class AuthorizationException extends ProteanException {

    public AuthorizationException(String message) {
        super(message);
    }
}
