package io.protean.internal.persistence.unitofwork;

import io.protean.exception.ExpectedVersionException;
import io.protean.internal.model.message.Message;
import io.protean.internal.support.text.StorableText;
import org.jspecify.annotations.Nullable;

/** Words a version conflict in the same way on every provider. */
public final class Conflicts {

    private Conflicts() {}

    public static ExpectedVersionException changedSinceRead(
            String type, @Nullable Object id, @Nullable Throwable cause) {
        return new ExpectedVersionException(
                type + " " + StorableText.printable(id)
                        + " was changed or removed by someone else after it was read. Read it again and retry.",
                cause);
    }

    /** For an event whose version another one has taken in its stream. */
    public static ExpectedVersionException versionTaken(Message event) {
        String id = event.metadata().stream().substring(event.type().category().length() + 1);
        return event.streamVersion() == 0
                ? new DuplicateKeyConflict(null)
                : changedSinceRead(event.type().aggregate().getSimpleName(), id, null);
    }
}
