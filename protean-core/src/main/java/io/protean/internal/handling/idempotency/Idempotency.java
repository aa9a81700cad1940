package io.protean.internal.handling.idempotency;

import static java.util.Objects.requireNonNull;

import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidOperationException;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Message;
import io.protean.internal.persistence.unitofwork.CommitWatch;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.RequestKey;
import io.protean.internal.support.context.Tenants;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * Runs a command once for its key. The key commits with the command, so neither exists without the other.
 *
 * <p>A key's fingerprint has the names of the command's classes in it, and every release compares that one. So that a
 * repeat survives a renaming, a second key holds one without them, unless the command's declared name tells them all.
 */
public final class Idempotency {

    public static final Duration DEFAULT_RETENTION = Duration.ofHours(24);

    private static final int MAX_KEY_LENGTH = 255;

    private final IdempotencyKeys keys;
    private final Duration retention;
    private final Fingerprints fingerprints;
    private final Fingerprints nameless;
    private final Fingerprints firstRelease;
    private final StoredResults results;

    /**
     * A command with its key.
     *
     * @param shared the HTTP request's key, if that is the one
     * @param handler null if the command is only stored, and so has no result
     * @param nameless the fingerprint with the declared name, and no class names
     */
    public record Request(
            String key,
            @Nullable RequestKey shared,
            Message command,
            @Nullable Method handler,
            String fingerprint,
            String nameless) {}

    /** A key that this transaction has taken, or that an earlier one had. */
    public record Claim(Request request, String id, IdempotencyKeys.@Nullable Earlier earlier) {
        public boolean isRepeat() {
            return earlier != null;
        }
    }

    public Idempotency(IdempotencyKeys keys, Duration retention, JsonMapper mapper) {
        this.keys = keys;
        this.retention = retention;
        this.fingerprints = new Fingerprints(mapper);
        this.nameless = Fingerprints.nameless(mapper);
        this.firstRelease = Fingerprints.ofFirstRelease(mapper);
        this.results = new StoredResults(mapper);
    }

    /** Does what needs no transaction. Returns null if neither the command nor the HTTP request has a key. */
    public @Nullable Request prepare(@Nullable String ownKey, Message command, @Nullable Method handler) {
        RequestKey shared = ownKey == null ? MessageContext.current().requestKey() : null;
        String key = shared == null ? ownKey : shared.value();
        if (key == null) {
            return null;
        }
        if (key.isBlank() || key.length() > MAX_KEY_LENGTH) {
            throw new InvalidDataException("The idempotency key is blank or longer than " + MAX_KEY_LENGTH
                    + " characters. Send a new UUID for each operation, and the same one with its repeats.");
        }
        String fingerprint = keyed(key, handler, fingerprints.of(command.payload()));
        String withoutNames = keyed(key, handler, nameless.ofRecord(declaredName(command), command.payload()));
        return new Request(key, shared, command, handler, fingerprint, withoutNames);
    }

    /** Waits while another transaction has the key. */
    public Claim claim(UnitOfWork work, Request request) {
        String id = idOf(request.key(), takeNumber(request, work), request.command());
        IdempotencyKeys.Earlier earlier =
                keys.claim(work, id, request.fingerprint(), retention).orElse(null);
        if (earlier == null && !request.nameless().equals(request.fingerprint())) {
            keys.claim(work, secondKeyOf(id, request.fingerprint()), request.nameless(), retention);
        }
        if (earlier != null && !isRepeat(work, id, request, earlier.fingerprint())) {
            throw new InvalidOperationException("This idempotency key has been used for a " + classOf(request)
                    + " with other content. Repeat that one unchanged, or send a new key.");
        }
        return new Claim(request, id, earlier);
    }

    /** Stores the handler's result with its key, and returns the result. */
    public @Nullable Object record(Claim claim, @Nullable Object result) {
        keys.record(
                claim.id(),
                results.write(claim.request().handler(), result),
                claim.request().command().metadata());
        return result;
    }

    public @Nullable Object firstResult(Claim repeat) {
        IdempotencyKeys.Earlier earlier = requireNonNull(repeat.earlier());
        if (earlier.result() == null) {
            throw new IllegalStateException("The handler of " + classOf(repeat.request())
                    + " has sent it again under the same idempotency key. Break the cycle.");
        }
        CommitWatch.repeated(
                requireNonNull(earlier.correlationId()),
                repeat.request().command().metadata().tenant());
        return results.read(repeat.request().handler(), earlier.result());
    }

    /** The number tells apart the commands of one type that share an HTTP request's key. */
    private static int takeNumber(Request request, UnitOfWork work) {
        RequestKey shared = request.shared();
        if (shared == null) {
            return 0;
        }
        Class<?> type = request.command().payload().getClass();
        int number = shared.takeNumber(type);
        work.hooks().onRollback(() -> shared.giveBack(type, number));
        return number;
    }

    private static String classOf(Request request) {
        return request.command().type().type().getSimpleName();
    }

    private boolean isRepeat(UnitOfWork work, String id, Request request, String stored) {
        if (stored.equals(request.fingerprint()) || stored.equals(request.nameless())) {
            return true;
        }
        // The first release wrote no second key, and the command's class may have had its declared name then.
        Message command = request.command();
        if (stored.equals(keyed(
                request.key(), request.handler(), fingerprints.ofRecord(declaredName(command), command.payload())))) {
            return true;
        }
        if (command.payload() instanceof Record
                && Stream.of(classOf(request), declaredName(command))
                        .anyMatch(name -> stored.equals(keyed(
                                request.key(), request.handler(), firstRelease.ofRecord(name, command.payload()))))) {
            return true;
        }
        // If there is none, this takes it for a fingerprint that matches nothing.
        return keys.claim(work, secondKeyOf(id, stored), "", retention)
                .filter(second -> second.fingerprint().equals(request.nameless()))
                .isPresent();
    }

    /** It belongs to one use of the key, and not to a later one with other content. */
    private static String secondKeyOf(String id, String fingerprint) {
        return Fingerprints.digest("second key", Stream.of(id, fingerprint));
    }

    private static String declaredName(Message command) {
        return MessageType.nameIn(command.type().name());
    }

    /** The key itself is not stored, so with it in the digest nobody can test guesses at a sensitive component. */
    private static String keyed(String key, @Nullable Method handler, String content) {
        return Fingerprints.digest(key, Stream.of(content, handler == null ? "later" : "now"));
    }

    /** The version is left out, so that a repeat does not run again because a release came in between. */
    private static String idOf(String key, int number, Message command) {

        Stream<String> scope = Stream.concat(
                Stream.of(key, Integer.toString(number)),
                Stream.ofNullable(command.metadata().actor()));
        String type = MessageType.withoutVersion(command.type().name());
        return Fingerprints.digest(Tenants.qualify(command.metadata().tenant(), type), scope);
    }
}
