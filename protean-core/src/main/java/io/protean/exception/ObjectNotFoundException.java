package io.protean.exception;

/** Nothing has the id, or matches the query. Over HTTP it is a 404. */
public class ObjectNotFoundException extends ProteanException {

    public ObjectNotFoundException(String message) {
        super(message);
    }
}
