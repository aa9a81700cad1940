package io.protean.internal.erasure;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Every copy that the database has of a domain's messages, results and states. No call is part of a transaction. */
public interface StoredCopies {

    /** Where copies are kept, besides the log. */
    enum Place {
        HELD_MESSAGES,
        DEAD_LETTERS,
        EARLY_EVENTS,
        PROCESS_STATES,
        RESULTS
    }

    /**
     * One stored document. Where a place has nothing for a component, that is empty.
     *
     * @param name tells an operator which it is
     * @param owner its subscription
     * @param type the type string of a message, or of a result's command
     * @param tenant of a state or a result; a message names its own
     * @param about the streams of the aggregates that its command has changed, or a process's id
     * @param content only the start of one that is longer than the limit
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Copy(
            String name,
            String owner,
            String type,
            @Nullable String tenant,
            List<String> about,
            byte[] content,
            String cause) {

        public static Copy ofMessage(String name, String owner, byte[] body, String cause) {
            return new Copy(name, owner, "", null, List.of(), body, cause);
        }

        Copy with(String type, byte[] content, String cause) {
            return new Copy(name, owner, type, tenant, about, content, cause);
        }
    }

    /** Returns what is to be stored in a copy's place, if that differs. It is called again for one that has changed meanwhile. */
    interface Rewrite {
        Optional<Copy> apply(Copy stored);
    }

    /**
     * What narrows a search down.
     *
     * @param streams those that the subjects would have as aggregates; a result need not name any other
     * @param limit in bytes, of one copy's content
     */
    record Scope(Set<String> streams, long limit) {}

    long endOfLog();

    /**
     * Goes through a bounded part of the log, and returns where that ends.
     *
     * @param types without their versions
     */
    long rewriteLog(long after, long through, Set<String> types, Rewrite rewrite);

    /** Goes through a bounded part of a place, and returns where to go on. The start and the end are both empty. */
    List<String> rewrite(Place place, List<String> after, Scope scope, Rewrite rewrite);

    /** Whether a replica runs whose version knows nothing of erasure, and would go on using what it has cached. */
    boolean hasOlderReplicas();

    /** The transactions that may have read a copy or be writing one, each with a description for an operator. */
    Map<String, String> openTransactions();

    /** Has their owners drop what they have in hand, and read it again. Running handlers may still commit. */
    void restart(Set<String> subscriptions);

    /** Has every snapshot refused from now on, if events of event-sourced aggregates have been rewritten. Returns whether they have. */
    boolean suspendSnapshots();

    /** Deletes the snapshots of those aggregates. */
    void deleteSnapshots();

    /** Begins the epoch in which snapshots are taken again, and returns how long replicas may go on using cached aggregates. */
    Duration resumeSnapshots();
}
