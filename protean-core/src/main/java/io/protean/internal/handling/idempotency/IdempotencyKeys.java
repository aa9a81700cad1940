package io.protean.internal.handling.idempotency;

import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The commands that came with a key, and their results. Ids and fingerprints are digests, in hex. */
public interface IdempotencyKeys {

    /**
     * What an earlier command left.
     *
     * @param result as JSON, or null while its handler is still running in this same transaction
     * @param correlationId by which its events can be found; null for as long as the result is
     */
    record Earlier(
            String fingerprint,
            @Nullable String result,
            @Nullable String correlationId) {}

    /**
     * Takes the key for the thread's transaction, unless a command has it and it has not expired. If another transaction
     * has taken it, this waits for that one to end.
     */
    Optional<Earlier> claim(UnitOfWork work, String id, String fingerprint, Duration retention);

    /** Adds the result to a key that the thread's transaction has taken, with enough of its command to tell whose it is. */
    void record(String id, String result, MessageMetadata command);

    /**
     * Removes expired keys.
     *
     * @return whether there may be more
     */
    boolean prune(int limit);
}
