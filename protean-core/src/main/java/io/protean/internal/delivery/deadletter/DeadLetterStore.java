package io.protean.internal.delivery.deadletter;

import io.protean.internal.delivery.broker.Excerpt;
import io.protean.internal.delivery.broker.Mirror;
import io.protean.internal.delivery.broker.SizeLimit;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The record of dead letters. No call is part of a transaction. */
public interface DeadLetterStore {

    /**
     * Narrows an operation down. What is null does not narrow it.
     *
     * @param failedBefore also leaves out the letters that hold their aggregate, since age is no reason to let events pass
     */
    record Selection(
            @Nullable List<Long> ids,
            @Nullable String subscription,
            @Nullable String stream,
            @Nullable Instant failedBefore) {

        static Selection of(long id) {
            return new Selection(List.of(id), null, null, null);
        }

        static Selection of(@Nullable String subscription) {
            return new Selection(null, subscription, null, null);
        }
    }

    /**
     * How many letters one subscription has from one stream.
     *
     * @param foreign whether another service writes the stream
     */
    record Depth(String subscription, String stream, boolean foreign, long count) {}

    /**
     * What the mirror of one stream's letters should hold.
     *
     * @param origin tells this database's entries from those of other services that read the same stream
     */
    record Mirrored(int streamId, String stream, boolean foreign, String origin, Mirror.Fingerprint fingerprint) {}

    List<StoredLetter> list(Selection selection, long offset, int limit);

    /** As {@link #list}, for going through all of them: it starts after an id, and a cause has only its first line. */
    List<StoredLetter> headlines(Selection selection, long after, int limit);

    long count(Selection selection);

    /** Reads up to so many bytes of a letter's message. */
    Optional<Excerpt> read(long id, int offset, int max);

    /** Reads a letter's message, or only its start if it is oversized. */
    default Optional<Excerpt> excerpt(long id, SizeLimit limit) {
        return read(id, 0, SizeLimit.EXCERPT)
                .flatMap(start ->
                        start.isCut() && start.size() <= limit.stamped().bytes()
                                ? read(id, 0, (int) start.size())
                                : Optional.of(start));
    }

    /** Turns letters back into held messages, all at once, and returns their number. One that holds its aggregate gets its place back. */
    long replay(Selection selection, Instant now);

    /** Deletes up to so many letters, lets what they held go on, and returns their number. */
    long delete(Selection selection, int max);

    /** The names of all subscriptions, with or without letters. */
    List<String> subscriptions();

    List<Depth> depths();

    /** Returns true to one caller in each interval, whichever replica it is on. */
    boolean claimMaintenance(Duration interval);

    /** Returns every stream of a broker, with or without letters. */
    List<Mirrored> mirrored(String broker);

    /** Returns a page of the ids that belong in a stream's mirror, ascending. */
    List<Long> mirroredIds(int streamId, long after, int max);

    /** Returns those of the ids whose letters exist. */
    Set<Long> existing(List<Long> ids);

    /** Keeps replicas of the first release, which go by a flag, from mirroring another service's stream on its own queue. */
    default void withholdFromWriter(int streamId) {}
}
