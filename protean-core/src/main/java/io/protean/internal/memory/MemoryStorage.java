package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.deadletter.DeadLetterStore;
import io.protean.internal.idempotency.IdempotencyKeys;
import io.protean.internal.message.Message;
import io.protean.internal.message.MessageLog;
import io.protean.internal.outbox.Outbox;
import io.protean.internal.repository.StoreProvider;
import io.protean.internal.runtime.Storage;
import io.protean.internal.subscription.Inbox;
import io.protean.internal.subscription.Leases;
import io.protean.internal.subscription.Roster;
import io.protean.internal.work.WorkServices;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Storage that lasts as long as the process. */
public final class MemoryStorage implements Storage, MessageLog {

    private final List<Message> log = new ArrayList<>();
    private final MemoryOutbox outbox;
    private final MemoryInbox inbox;
    private final IdempotencyKeys idempotencyKeys;
    private final MemorySubscriptions subscriptions;
    private @Nullable MemoryProvider provider;

    public MemoryStorage(Clock clock) {
        this.outbox = new MemoryOutbox(clock);
        this.inbox = new MemoryInbox(outbox, this::onCommit, clock);
        this.subscriptions = new MemorySubscriptions(outbox, inbox);
        this.idempotencyKeys = new MemoryIdempotencyKeys(clock);
    }

    @Override
    public StoreProvider open(WorkServices services) {
        provider = new MemoryProvider(services);
        return provider;
    }

    public MemoryProvider provider() {
        return requireNonNull(provider, "The storage has not been opened");
    }

    @Override
    public MessageLog log() {
        return this;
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

    @Override
    public void append(List<Message> messages) {
        onCommit(() -> {
            synchronized (log) {
                log.addAll(messages);
            }
            messages.forEach(outbox::add);
        });
    }

    @Override
    public void ping() {
        // Memory is always there.
    }

    /** Everything that has committed, oldest first. */
    public List<Message> messages() {
        synchronized (log) {
            return List.copyOf(log);
        }
    }

    /** Whether every committed event has been handled, or given up on. */
    public boolean isIdle() {
        // A handler may raise an event between the looks, so the log must not have grown meanwhile.
        int logged = logSize();
        return outbox.isHandled() && inbox.holdsNothing() && logSize() == logged;
    }

    private int logSize() {
        synchronized (log) {
            return log.size();
        }
    }

    private void onCommit(Runnable action) {
        requireNonNull(provider().current(), "There is no transaction").onCommit(action);
    }
}
