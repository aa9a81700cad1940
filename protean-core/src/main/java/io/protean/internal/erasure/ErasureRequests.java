package io.protean.internal.erasure;

import io.protean.Erasure;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One domain's requests to erase. Only the calls that say so are part of the thread's transaction. */
public interface ErasureRequests {

    /**
     * A request that is not done.
     *
     * @param marks those that the requesting deployment knew
     * @param begun whether an earlier pass has worked on it, and may have ended anywhere
     * @param settled whether nothing is left to do but hooks
     * @param logPosition through which the log has been gone through for it
     */
    record Pending(
            UUID id,
            @Nullable String tenant,
            Set<String> subjects,
            Set<String> marks,
            boolean begun,
            boolean settled,
            long logPosition) {}

    /** How far a request has come. */
    record State(boolean isDone, double fraction, long rewritten, Optional<String> obstacle, List<String> leftOver)
            implements Erasure.Progress {}

    /** Any write of a pass may throw this, here and in {@link StoredCopies}. The next pass goes on from what is stored. */
    final class TurnOver extends RuntimeException {
        public TurnOver() {
            super("another replica has taken it over, or the database has lost some of its writes");
        }
    }

    /** The obstacle of a request that no pass has begun. */
    String NOT_BEGUN = "It waits for a replica that delivers events, or for the end of an earlier erasure.";

    /** Stores a request as part of the thread's transaction. */
    void add(UUID id, @Nullable String tenant, Set<String> subjects, Set<String> marks);

    Optional<State> find(UUID id);

    /**
     * Returns the requests that are due, and makes a replica the only eraser until it steps down or goes silent. It returns none
     * while another is. A request from a deployment that knew further marks is first left to that deployment for a while.
     */
    List<Pending> claim(String replica, Set<String> marks);

    void stepDown(String replica);

    /** Records how far a pass has come, and what it waits for. Returns false if the replica is no longer the eraser. */
    boolean noteProgress(
            String replica, Collection<UUID> ids, long logPosition, long logEnd, @Nullable String obstacle);

    void addFindings(UUID id, long rewritten, Collection<String> leftOver);

    void settle(Collection<UUID> ids);

    List<String> awaitingHooks(UUID id);

    /**
     * Marks a subject's hooks as run, and the request as unsettled, in the thread's transaction.
     *
     * @return false if another transaction has done so, or if the eraser's turn is over
     */
    boolean takeHooks(UUID id, String subject);

    /** Leaves a request for a later pass. */
    void postpone(UUID id, String obstacle, Duration delay);

    /** Forgets its subjects. */
    void finish(UUID id);
}
