package io.protean.exception;

import org.jspecify.annotations.Nullable;

/** The database failed during a commit; the cause says how. If the connection was lost at that very moment, the transaction may have committed all the same. Over HTTP it is a 500. */
public class CommitFailedException extends ProteanException {

    public CommitFailedException(String message) {
        super(message);
    }

    public CommitFailedException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
