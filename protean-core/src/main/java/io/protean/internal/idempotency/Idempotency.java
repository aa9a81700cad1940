package io.protean.internal.idempotency;

import static java.util.Objects.requireNonNull;

import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidOperationException;
import io.protean.internal.message.Message;
import io.protean.internal.model.MessageType;
import io.protean.internal.work.CommitWatch;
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
     * A command with its key.
     *
     * @param handler null if the command is only stored, and so has no result
     */
    public record Request(
            String key, Message command, @Nullable Method handler, String fingerprint) {}

    public Idempotency(IdempotencyKeys keys, Duration retention, JsonMapper mapper) {
        this.keys = keys;
        this.retention = retention;
        this.fingerprints = new Fingerprints(mapper);
        this.results = new StoredResults(mapper);
    }

    /** Does what needs no transaction. */
    public Request prepare(String key, Message command, @Nullable Method handler) {
        if (key.isBlank() || key.length() > MAX_KEY_LENGTH) {
            throw new InvalidDataException("The idempotency key is blank or longer than " + MAX_KEY_LENGTH
                    + " characters. Send a new UUID for each operation, and the same one with its repeats.");
        }
        // The key itself is not stored, so with it in the digest nobody can test guesses at a sensitive component.
        String fingerprint = Fingerprints.digest(
                key, Stream.of(fingerprints.of(command.payload()), handler == null ? "later" : "now"));
        return new Request(key, command, handler, fingerprint);
    }

    /**
     * Handles the command, unless it is a repeat.
     *
     * @param number tells apart the commands of one type that share an HTTP request's key
     */
    public @Nullable Object once(UnitOfWork work, Request request, int number, Supplier<@Nullable Object> handle) {
        Message command = request.command();
        String id = idOf(request.key(), number, command);
        Optional<IdempotencyKeys.Earlier> earlier = keys.claim(work, id, request.fingerprint(), retention);
        if (earlier.isEmpty()) {
            Object result = handle.get();
            keys.record(
                    id,
                    results.write(request.handler(), result),
                    requireNonNull(command.metadata().correlationId()));
            return result;
        }
        String name = command.type().type().getSimpleName();
        if (!earlier.get().fingerprint().equals(request.fingerprint())) {
            throw new InvalidOperationException("This idempotency key has been used for a " + name
                    + " with other content. Repeat that one unchanged, or send a new key.");
        }
        String result = earlier.get().result();
        if (result == null) {
            throw new IllegalStateException(
                    "The handler of " + name + " has sent it again under the same idempotency key. Break the cycle.");
        }
        CommitWatch.repeated(requireNonNull(earlier.get().correlationId()));
        return results.read(request.handler(), result);
    }

    /** The version is left out, so that a repeat does not run again because a release came in between. */
    private static String idOf(String key, int number, Message command) {

        Stream<String> scope = Stream.concat(
                Stream.of(key, Integer.toString(number)),
                Stream.ofNullable(command.metadata().actor()));
        return Fingerprints.digest(MessageType.withoutVersion(command.type().name()), scope);
    }
}
