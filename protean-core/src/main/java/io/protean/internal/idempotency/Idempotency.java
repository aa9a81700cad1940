package io.protean.internal.idempotency;

import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidOperationException;
import io.protean.internal.message.Message;
import io.protean.internal.work.UnitOfWork;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** Runs a command once for its key. The key commits with the command, so neither exists without the other. */
public final class Idempotency {

    public static final Duration DEFAULT_RETENTION = Duration.ofHours(24);

    private static final int MAX_KEY_LENGTH = 255;

    private final IdempotencyKeys keys;
    private final Duration retention;
    private final Fingerprints fingerprints;
    private final StoredResults results;

    /**
     * A command's key.
     *
     * @param number tells apart the commands of one type that share a request's key
     */
    public record Key(String value, int number) {

        public Key {
            if (value.isBlank() || value.length() > MAX_KEY_LENGTH) {
                throw new InvalidDataException("The idempotency key is blank or longer than " + MAX_KEY_LENGTH
                        + " characters. Send a new UUID for each operation, and the same one with its repeats.");
            }
        }
    }

    public Idempotency(IdempotencyKeys keys, Duration retention, JsonMapper mapper) {
        this.keys = keys;
        this.retention = retention;
        this.fingerprints = new Fingerprints(mapper);
        this.results = new StoredResults(mapper);
    }

    public @Nullable Object once(
            UnitOfWork work, Key key, Message command, Method handler, Supplier<@Nullable Object> handle) {
        // The key itself is not stored, so with it in the digest nobody can test guesses at a sensitive component.
        String fingerprint = Fingerprints.digest(key.value(), Stream.of(fingerprints.of(command.payload())));
        String id = idOf(key, command);
        Optional<IdempotencyKeys.Earlier> earlier = keys.claim(work, id, fingerprint, retention);
        if (earlier.isEmpty()) {
            Object result = handle.get();
            keys.record(id, results.write(handler, result));
            return result;
        }
        String name = command.type().type().getSimpleName();
        if (!earlier.get().fingerprint().equals(fingerprint)) {
            throw new InvalidOperationException("This idempotency key has been used for a " + name
                    + " with other content. Repeat that one unchanged, or send a new key.");
        }
        String result = earlier.get().result();
        if (result == null) {
            throw new IllegalStateException(
                    "The handler of " + name + " has sent it again under the same idempotency key. Break the cycle.");
        }
        return results.read(handler, result);
    }

    /** The version is left out, so that a repeat does not run again because a release came in between. */
    private static String idOf(Key key, Message command) {
        String type = command.type().name();
        Stream<String> scope = Stream.concat(
                Stream.of(key.value(), Integer.toString(key.number())),
                Stream.ofNullable(command.metadata().actor()));
        return Fingerprints.digest(type.substring(0, type.lastIndexOf('.')), scope);
    }
}
