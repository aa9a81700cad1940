package io.protean.internal.erasure;

import static java.util.Objects.requireNonNull;

import io.protean.AggregateRoot;
import io.protean.Erasure;
import io.protean.exception.ConfigurationException;
import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidStateException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.model.StoredType;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.context.Tenancy;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.BaseStream;
import org.jspecify.annotations.Nullable;

/** The erasure as applications see it. */
public record DefaultErasure(Eraser eraser, ErasureRequests requests, TransactionProvider provider, Tenancy tenancy)
        implements Erasure {

    private static final Duration POLL = Duration.ofMillis(50);
    private static final Duration LONGEST_WAIT = Duration.ofDays(365);

    @Override
    public Request forget(Object subjectId) {
        Set<String> subjects = new LinkedHashSet<>();
        addTo(subjects, subjectId);
        if (subjects.isEmpty()) {
            throw new InvalidDataException("subjectId", "must name at least one person");
        }
        if (!eraser.hasWork()) {
            throw new ConfigurationException(
                    "Nothing would be erased, since nothing is marked @PersonalData and there is no ErasureHook."
                            + " Mark the components of events and commands that are personal.");
        }
        tenancy.require("an erasure");
        UUID id = UUID.randomUUID();
        eraser.request(id, tenancy.current(), subjects);
        return new Stored(id, this);
    }

    @Override
    public Optional<Request> find(UUID requestId) {
        return requests.find(requireNonNull(requestId, "requestId")).map(found -> new Stored(requestId, this));
    }

    private static void addTo(Set<String> subjects, @Nullable Object given) {
        if (given instanceof Object[] several) {
            addTo(subjects, Arrays.asList(several));
        } else if (given instanceof Iterable<?> several) {
            several.forEach(each -> addTo(subjects, each));
        } else if (given instanceof AggregateRoot
                || given instanceof Optional<?>
                || given instanceof Map<?, ?>
                || given instanceof BaseStream<?, ?>) {
            // Its text is nobody's id, so the erasure would succeed and find nothing.
            throw new InvalidDataException(
                    "subjectId",
                    "must be an id or a collection of ids, and is a "
                            + given.getClass().getSimpleName());
        } else {
            String id = given == null ? "" : StoredType.idText("subjectId", given);
            if (id.isBlank()) {
                throw new InvalidDataException("subjectId", "must not be null or blank");
            }
            StorableText.check("subjectId", id);
            subjects.add(id);
        }
    }

    private record Stored(UUID id, DefaultErasure erasure) implements Request {

        @Override
        public Progress progress() {
            return erasure.requests
                    .find(id)
                    .orElseThrow(
                            () -> new ObjectNotFoundException(
                                    "The erasure " + id
                                            + " is not stored. The transaction that asked for it has not committed, or was rolled back."));
        }

        @Override
        public boolean await(Duration timeout) {
            if (erasure.provider.inTransaction()) {
                throw new IllegalStateException(
                        "An erasure starts after the transaction that asked for it, and waits for those that are open."
                                + " Call await outside the transaction.");
            }
            Deadline deadline =
                    Deadline.in(timeout.isNegative() ? Duration.ZERO : Every.shorter(timeout, LONGEST_WAIT));
            Progress progress = progress();
            while (!progress.isDone()
                    && !deadline.hasPassed()
                    && !Thread.currentThread().isInterrupted()) {
                LockSupport.parkNanos(Every.shorter(POLL, deadline.remaining()).toNanos());
                progress = progress();
            }
            if (progress.isDone() && !progress.leftOver().isEmpty()) {
                throw new InvalidStateException(
                        "The erasure " + id + " has left something. " + String.join(" ", progress.leftOver()));
            }
            return progress.isDone();
        }

        @Override
        public String toString() {
            return "Erasure " + id;
        }
    }
}
