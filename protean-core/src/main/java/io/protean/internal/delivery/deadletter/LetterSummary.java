package io.protean.internal.delivery.deadletter;

import io.protean.DeadLetter;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A dead letter as the command line and the Observatory list it. The components are the keys of their JSON.
 *
 * @param cause only its first line
 */
public record LetterSummary(
        long id,
        String subscription,
        String stream,
        String messageId,
        String type,
        @Nullable String tenant,
        int attempts,
        Instant failedAt,
        boolean holdsAggregate,
        long waiting,
        String cause) {

    public static LetterSummary of(DeadLetter letter) {
        return new LetterSummary(
                letter.id(),
                letter.subscription(),
                letter.stream(),
                letter.messageId(),
                letter.type(),
                letter.tenant(),
                letter.attempts(),
                letter.failedAt(),
                letter.holdsAggregate(),
                letter.waiting(),
                letter.cause().lines().findFirst().orElse(""));
    }
}
