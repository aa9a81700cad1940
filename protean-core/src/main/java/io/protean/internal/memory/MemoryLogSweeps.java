package io.protean.internal.memory;

import io.protean.internal.delivery.retention.LogSweeps;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Message;
import java.util.Set;
import java.util.function.Predicate;

/** The retention of the log in memory. A sweep is one batch. */
record MemoryLogSweeps(MemoryTables tables, MemoryLog log, MemoryOutbox outbox, MemoryReplays replays)
        implements LogSweeps {

    @Override
    public Swept advance(Sweep sweep, String replica, int max) {
        return tables.betweenCommits(() -> {
            Set<String> awaited = outbox.messageIds();
            boolean replaying = !replays.areFinished();
            Predicate<Message> stays = event -> replaying
                    || awaited.contains(event.metadata().id())
                    || sweep.kept()
                            .contains(
                                    MessageType.withoutVersion(event.metadata().type()));
            long removed = log.remove(message -> message.type().kind() == sweep.kind()
                    && message.metadata().time().isBefore(sweep.before())
                    && (sweep.kind() == MessageType.Kind.COMMAND || !stays.test(message)));
            return new Swept(removed, false);
        });
    }
}
