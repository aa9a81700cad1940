package io.protean.internal.delivery.deadletter;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A dead letter without its body.
 *
 * @param entryId the message's id in the broker, unless it was read from the database
 * @param replica the process that gave up
 * @param waiting how many messages wait behind it, or null if it does not hold its aggregate
 */
public record StoredLetter(
        long id,
        String subscription,
        String stream,
        String messageId,
        String type,
        @Nullable String tenant,
        int attempts,
        String cause,
        Instant failedAt,
        @Nullable String entryId,
        String replica,
        @Nullable Long waiting) {}
