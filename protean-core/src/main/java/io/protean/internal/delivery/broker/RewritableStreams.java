package io.protean.internal.delivery.broker;

import io.protean.spi.StreamConsumer;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A broker whose entries can be replaced, which an erasure needs. */
public interface RewritableStreams {

    long lengthOf(String stream);

    /**
     * Returns the next entries, whatever any group has read: at least one if there is any, but fewer if they are large.
     *
     * @param after null for the start
     * @param limit a longer body is cut to this many bytes
     */
    List<StreamConsumer.Entry> entriesOf(String stream, @Nullable String after, int max, long limit);

    /** Replaces an entry in one step, unless that is gone. If the new one had to be appended at the end, this returns its id. */
    Optional<String> replace(String stream, String id, byte[] body);
}
