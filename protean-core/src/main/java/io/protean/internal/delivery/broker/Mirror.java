package io.protean.internal.delivery.broker;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A stream whose entries are copies of numbered records that live elsewhere. Every operation can be repeated. */
public interface Mirror {

    /** A broker on which others can read a copy of the dead letters. */
    interface Host {
        /**
         * Returns a stream as a mirror.
         *
         * @param origin tells the caller's entries from those that others put on the same stream
         */
        Mirror mirror(String stream, String origin);
    }

    /** Equal for two sets of ids, in practice, only if the sets are. */
    record Fingerprint(long count, long sumOfIds) {}

    /**
     * A page of ids.
     *
     * @param next where the next page starts, or null after the last
     */
    record Ids(List<Long> ids, @Nullable String next) {}

    Fingerprint fingerprint();

    /** Returns those of the records that have no entry. */
    List<Long> missing(List<Long> ids);

    /** Does nothing if the record has an entry. */
    void add(long id, byte[] body);

    /** Leaves the record with this entry, whether it had another or none. */
    void replace(long id, byte[] body);

    void remove(List<Long> ids);

    /** Returns a page of the records that have, or had, an entry. Null starts at the beginning. */
    Ids ids(@Nullable String from);
}
