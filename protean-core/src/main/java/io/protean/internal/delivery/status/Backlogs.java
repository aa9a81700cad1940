package io.protean.internal.delivery.status;

import com.fasterxml.jackson.annotation.JsonIgnore;
import io.protean.internal.model.message.Destination;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads what is waiting, across all replicas. No call is part of a transaction. */
public interface Backlogs {
    /**
     * One stream as one subscription reads it.
     *
     * @param lag the events that it has not come to yet, or null if that is not known
     * @param lagSeconds how long the oldest of those, or of the held ones that are due, has waited
     * @param held the messages that are due or wait for another attempt, and those behind them
     * @param heldAggregates the dead letters behind which an aggregate's later events wait
     * @param due those of the held ones whose time has come
     * @param progress changes whenever a message has been dealt with
     * @param failing names the oldest message that has failed and is about to be tried again, with its attempts, or else the
     *     reader of a topic that has stood longest with a backlog; or is empty
     */
    record Lane(
            @JsonIgnore String subscription,
            String broker,
            String stream,
            boolean backfill,
            @Nullable Long lag,
            double lagSeconds,
            long held,
            long heldAggregates,
            @JsonIgnore long due,
            long scheduled,
            long deadLetters,
            @JsonIgnore String progress,
            @JsonIgnore String failing) {
        public boolean isLog() {
            return broker.equals(Destination.NO_BROKER) && stream.equals(Destination.LOG.stream());
        }

        Lane withLag(long known, long advances, String longestStanding) {
            return new Lane(
                    subscription,
                    broker,
                    stream,
                    backfill,
                    known,
                    lagSeconds,
                    held,
                    heldAggregates,
                    due,
                    scheduled,
                    deadLetters,
                    progress + "/" + advances,
                    failing.isEmpty() ? longestStanding : failing);
        }
    }

    /**
     * One stream's part of the outbox.
     *
     * @param pending the committed events that the relay has yet to pass on, parked ones included
     * @param oldestPending the time of the oldest of them that is not parked
     * @param oldestPosition tells the oldest pending event from others of the same time
     * @param kept the events that are kept until every subscription has handled them
     * @param refusal why the broker refuses the stream or its oldest parked event, with the remedy
     */
    record StreamStatus(
            String broker,
            String stream,
            long pending,
            @Nullable Instant oldestPending,
            long oldestPosition,
            long head,
            long kept,
            @Nullable String refusal) {}

    /** The lag on another service's stream is null, since only the broker knows it. */
    List<Lane> lanes();

    /** Each subscription's replica for each partition, or empty text where there is none. */
    Map<String, List<String>> owners();

    List<StreamStatus> outbox();
}
