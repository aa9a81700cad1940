package io.protean;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * Erases a person's {@link io.protean.annotation.PersonalData} wherever Protean keeps it. The application's own tables are left
 * to its {@link ErasureHook}s.
 *
 * <p>A request is stored, and is carried out by a replica that delivers events, through restarts and outages. It reads through
 * the whole log, so give many subjects at once: the requests that are waiting when a pass begins share that pass. It covers all
 * that had committed when it was made, and may also erase what is written about the subject before it is done.
 *
 * <p>Applications use these interfaces and do not implement them, so they can gain methods.
 */
public interface Erasure {

    /** What erased text becomes. */
    String ERASED = "[ERASED]";

    /**
     * Asks for a subject to be forgotten, within the current tenant. In a transaction, the request commits with that.
     *
     * @param subjectId the person's id, as an object or as text; or a collection of such ids
     * @throws io.protean.exception.ConfigurationException if nothing is marked and there is no hook
     */
    Request forget(Object subjectId);

    /** Finds an earlier request, on any replica. One that is done keeps its outcome, and no longer names its subjects. */
    Optional<Request> find(UUID requestId);

    /** A stored request. */
    interface Request {

        UUID id();

        /** Reads how far it has come. */
        Progress progress();

        /**
         * Waits until it is done. It polls the database, and holds no connection in between.
         *
         * @return false if the time ran out first; the request goes on, and {@link Progress#obstacle} says what it waits for
         * @throws io.protean.exception.InvalidStateException if it is done and has left something, which the message names
         * @throws IllegalStateException in a transaction, which the erasure would wait for
         */
        boolean await(Duration timeout);
    }

    /** The state of a request at one moment. */
    interface Progress {

        boolean isDone();

        /** From 0 to 1: how much of the log has been gone through, which is most of the work. */
        double fraction();

        /** How often it has rewritten a stored copy. One message may have several copies. */
        long rewritten();

        /** What it waits for or has last failed on, if anything. */
        Optional<String> obstacle();

        /** What may hold the subjects' data and could not be erased, each with its remedy. */
        List<String> leftOver();
    }
}
