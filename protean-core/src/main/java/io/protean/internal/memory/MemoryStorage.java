package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.deadletter.DeadLetterStore;
import io.protean.internal.eventsourcing.EventStreams;
import io.protean.internal.history.HistoryStore;
import io.protean.internal.idempotency.IdempotencyKeys;
import io.protean.internal.message.Message;
import io.protean.internal.message.MessageLog;
import io.protean.internal.message.Schedule;
import io.protean.internal.outbox.Outbox;
import io.protean.internal.process.ProcessStore;
import io.protean.internal.projection.HandledEvents;
import io.protean.internal.repository.StoreProvider;
import io.protean.internal.runtime.Storage;
import io.protean.internal.subscription.Inbox;
import io.protean.internal.subscription.Leases;
import io.protean.internal.subscription.Replays;
import io.protean.internal.subscription.Roster;
import io.protean.internal.work.WorkServices;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Storage that lasts as long as the process. */
public final class MemoryStorage implements Storage {
    private final MemoryTables tables = new MemoryTables();
    private final MemoryLog log;
    private final MemoryOutbox outbox;
    private final MemoryInbox inbox;
    private final MemoryReplays replays;
    private final IdempotencyKeys idempotencyKeys;
    private final ProcessStore processes;
    private final MemorySubscriptions subscriptions;
    private @Nullable MemoryProvider provider;

    public MemoryStorage(Clock clock) {
        this.outbox = new MemoryOutbox(clock);
        this.log = new MemoryLog(this::transaction, outbox);
        this.inbox = new MemoryInbox(outbox, this::transaction, clock);
        this.replays = new MemoryReplays(tables, log, outbox, inbox, this::transaction);
        this.subscriptions = new MemorySubscriptions(outbox, inbox, replays);
        this.idempotencyKeys = new MemoryIdempotencyKeys(clock);
        this.processes = new MemoryProcesses(this::provider, clock);
    }

    @Override
    public StoreProvider open(WorkServices services) {
        provider = new MemoryProvider(tables, services);
        return provider;
    }

    public MemoryProvider provider() {
        return requireNonNull(provider, "The storage has not been opened");
    }

    @Override
    public MessageLog log() {
        return log;
    }

    @Override
    public EventStreams eventStreams() {
        return log;
    }

    @Override
    public HistoryStore history() {
        return new MemoryHistory(log);
    }

    @Override
    public Outbox outbox() {
        return outbox;
    }

    @Override
    public Inbox inbox() {
        return inbox;
    }

    @Override
    public Schedule schedule() {
        return inbox;
    }

    @Override
    public Replays replays() {
        return replays;
    }

    @Override
    public HandledEvents handledEvents() {
        return replays;
    }

    @Override
    public ProcessStore processes() {
        return processes;
    }

    @Override
    public Leases leases() {
        return subscriptions;
    }

    @Override
    public Roster roster() {
        return subscriptions;
    }

    @Override
    public DeadLetterStore deadLetters() {
        return inbox.deadLetters();
    }

    @Override
    public IdempotencyKeys idempotencyKeys() {
        return idempotencyKeys;
    }

    /** Everything that has committed, oldest first. */
    public List<Message> messages() {
        return log.all();
    }

    /** Whether everything that has committed and is due has been handled, or given up on. */
    public boolean isIdle() {
        return tables.betweenCommits(
                () -> outbox.isHandled() && replays.areFinished() && inbox.holdsOnlyWhatIsNotYetDue());
    }

    private MemoryTransaction transaction() {
        return requireNonNull(provider().current(), "There is no transaction");
    }
}
