package io.protean.internal.delivery.deadletter;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnore;
import io.protean.DeadLetter;
import io.protean.DeadLetters;
import io.protean.ResultPage;
import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.delivery.broker.Excerpt;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.deadletter.DeadLetterStore.Selection;
import io.protean.internal.persistence.repository.CountedOnDemand;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.internal.support.text.StorableText;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The dead letters as applications see them. */
public record DefaultDeadLetters(DeadLetterStore store, Clock clock, ApplicationClock applicationClock)
        implements DeadLetters {

    private static final Logger logger = LoggerFactory.getLogger(DefaultDeadLetters.class);

    private static final int DELETE_BATCH = 1000;
    private static final int READ_BYTES = 4 * 1024 * 1024;

    @Override
    public ResultPage<DeadLetter> list(int page, int size) {
        return list(Selection.of((String) null), page, size);
    }

    @Override
    public ResultPage<DeadLetter> list(String subscription, int page, int size) {
        return list(of(subscription), page, size);
    }

    @Override
    public Optional<DeadLetter> findById(long id) {
        return store.list(Selection.of(id), 0, 1).stream().findFirst().map(this::view);
    }

    @Override
    public boolean replay(long id) {
        return replay(Selection.of(id), "with id " + id) > 0;
    }

    @Override
    public long replayAll(String subscription) {
        return replay(of(subscription), "of " + StorableText.printable(subscription));
    }

    @Override
    public List<Cause> causes() {
        return new LetterGroups(store).causes(null);
    }

    @Override
    public List<Cause> causes(String subscription) {
        return new LetterGroups(store).causes(of(subscription).subscription());
    }

    @Override
    public long replayByCause(String cause) {
        return replayAll(idsOf(null, requireNonNull(cause, "cause"), null));
    }

    @Override
    public long replayByCause(String subscription, String cause) {
        return replayAll(idsOf(requireNonNull(subscription, "subscription"), requireNonNull(cause, "cause"), null));
    }

    @Override
    public long replayByType(String type) {
        return replayAll(idsOf(null, null, requireNonNull(type, "type")));
    }

    @Override
    public long replayByType(String subscription, String type) {
        return replayAll(idsOf(requireNonNull(subscription, "subscription"), null, requireNonNull(type, "type")));
    }

    /** See {@link LetterGroups#idsOf}. */
    public List<Long> idsOf(@Nullable String subscription, @Nullable String cause, @Nullable String type) {
        return new LetterGroups(store)
                .idsOf(subscription == null ? null : of(subscription).subscription(), cause, type);
    }

    /** In one step, so that each aggregate's letters follow one another. */
    public long replayAll(List<Long> ids) {
        return replay(new Selection(ids, null, null, null), "chosen by cause or type");
    }

    public long purgeAll(List<Long> ids) {
        return discard(new Selection(ids, null, null, null), "chosen by cause or type, on request");
    }

    @Override
    public boolean purge(long id) {
        String which = findById(id)
                .map(letter -> " (" + letter.subscription() + ", message " + letter.messageId() + ")")
                .orElse("");
        return discard(Selection.of(id), "with id " + id + which + " on request") > 0;
    }

    @Override
    public long purgeAll(String subscription) {
        return discard(of(subscription), "of " + StorableText.printable(subscription) + " on request");
    }

    /** Reads a letter's message, or only its start if it is oversized. */
    public Excerpt excerpt(long id, SizeLimit limit) {
        return store.excerpt(id, limit).orElseThrow(() -> gone(id));
    }

    /** Discards the old letters of one subscription from one stream, and returns their number. */
    long expire(DeadLetterStore.Depth queue, Duration retention) {
        return discard(
                new Selection(
                        null,
                        queue.subscription(),
                        queue.stream(),
                        clock.instant().minus(retention)),
                "of " + queue.subscription() + " older than " + retention);
    }

    private ResultPage<DeadLetter> list(Selection selection, int page, int size) {
        long offset = CountedOnDemand.offsetOf(page, size);
        List<DeadLetter> letters =
                store.list(selection, offset, size).stream().map(this::view).toList();
        return new CountedOnDemand<>(letters, offset, size, () -> store.count(selection));
    }

    private long replay(Selection selection, String which) {
        long replayed = store.replay(selection, applicationClock.notAfter(clock.instant()));
        if (replayed > 0) {
            logger.info("Replaying {} dead letter(s) {}", replayed, which);
        }
        return replayed;
    }

    private long discard(Selection selection, String which) {
        long total = 0;
        for (long deleted = DELETE_BATCH; deleted == DELETE_BATCH; total += deleted) {
            deleted = store.delete(selection, DELETE_BATCH);
            if (deleted > 0) {
                logger.warn("Discarded {} dead letter(s) {}", deleted, which);
            }
        }
        return total;
    }

    /** A misspelt name must not look like a subscription with no letters. */
    private Selection of(String subscription) {
        List<String> known = store.subscriptions();
        if (!known.contains(requireNonNull(subscription, "subscription"))) {
            throw new ObjectNotFoundException(
                    "There is no subscription " + StorableText.printable(subscription) + ". There are: " + known);
        }
        return Selection.of(subscription);
    }

    private static ObjectNotFoundException gone(long id) {
        return new ObjectNotFoundException("Dead letter " + id + " is gone");
    }

    private DeadLetter view(StoredLetter stored) {
        return new Letter(
                stored.id(),
                stored.subscription(),
                stored.stream(),
                stored.messageId(),
                stored.type(),
                stored.tenant(),
                stored.attempts(),
                stored.cause(),
                stored.failedAt(),
                stored.waiting() != null,
                requireNonNullElse(stored.waiting(), 0L),
                store);
    }

    private record Letter(
            long id,
            String subscription,
            String stream,
            String messageId,
            String type,
            @Nullable String tenant,
            int attempts,
            String cause,
            Instant failedAt,
            boolean holdsAggregate,
            long waiting,
            @JsonIgnore DeadLetterStore store)
            implements DeadLetter {

        /** In parts, since the driver needs three times the memory of what it reads. */
        @Override
        public byte[] body() {
            Excerpt start = partAt(0);
            byte[] body = Arrays.copyOf(start.bytes(), (int) start.size());
            for (int offset = READ_BYTES; offset < body.length; offset += READ_BYTES) {
                byte[] part = partAt(offset).bytes();
                System.arraycopy(part, 0, body, offset, part.length);
            }
            return body;
        }

        private Excerpt partAt(int offset) {
            return store.read(id, offset, READ_BYTES).orElseThrow(() -> gone(id));
        }
    }
}
