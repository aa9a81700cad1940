package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.control.Halts;
import io.protean.internal.delivery.control.HeldStore;
import io.protean.internal.delivery.coordination.Leases;
import io.protean.internal.delivery.deadletter.DeadLetterStore;
import io.protean.internal.delivery.inbox.HeldMessage;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.process.ProcessStore;
import io.protean.internal.delivery.projection.HandledEvents;
import io.protean.internal.delivery.retention.LogSweeps;
import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.delivery.subscription.SubscriptionRegistry;
import io.protean.internal.delivery.topic.Cursors;
import io.protean.internal.delivery.topic.Publications;
import io.protean.internal.delivery.watch.NoticeStore;
import io.protean.internal.erasure.ErasureRequests;
import io.protean.internal.erasure.StoredCopies;
import io.protean.internal.handling.history.HistoryStore;
import io.protean.internal.handling.idempotency.IdempotencyKeys;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageLog;
import io.protean.internal.model.message.Schedule;
import io.protean.internal.observation.FlowStore;
import io.protean.internal.persistence.eventsourcing.EventStreams;
import io.protean.internal.persistence.repository.DefaultProvider;
import io.protean.internal.persistence.unitofwork.UnitOfWorkServices;
import io.protean.internal.runtime.EngineStorage;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.Table;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Storage that lasts as long as the process. */
public final class MemoryStorage implements EngineStorage {
    private final MemoryTables tables = new MemoryTables();
    private final MemoryHeld held = new MemoryHeld();
    private final MemoryHalts halts = new MemoryHalts();
    private final MemoryLog log;
    private final MemoryOutbox outbox;
    private final Publications publications;
    private final Cursors cursors = new MemoryCursors();
    private final MemoryInbox inbox;
    private final MemoryReplays replays;
    private final MemoryIdempotencyKeys idempotencyKeys;
    private final MemoryProcesses processes;
    private final MemoryErasureRequests erasures = new MemoryErasureRequests(this::transaction);
    private final MemorySubscriptions subscriptions;
    private final Backlogs backlogs;
    private final FlowStore flow;
    private final NoticeStore notices;
    private final @Nullable Function<UnitOfWorkServices, DefaultProvider> state;
    private @Nullable MemoryProvider provider;

    /** A scheduled message whose time has come. */
    public record Due(String subscription, Instant time, HeldMessage message) {}

    public MemoryStorage(Clock clock, ApplicationClock applicationClock) {
        this(clock, applicationClock, null);
    }

    /**
     * Creates a storage that may leave aggregates and projections to another provider.
     *
     * @param state opens that provider. Whoever gives one must begin and end {@link #provider}'s transactions with that provider's
     */
    public MemoryStorage(
            Clock clock,
            ApplicationClock applicationClock,
            @Nullable Function<UnitOfWorkServices, DefaultProvider> state) {
        this.state = state;
        this.outbox = new MemoryOutbox(clock);
        this.publications = new MemoryPublications(outbox, clock);
        this.log = new MemoryLog(this::transaction, outbox);
        this.inbox = new MemoryInbox(outbox, held, halts, this::transaction, clock, applicationClock);
        this.replays = new MemoryReplays(tables, log, outbox, inbox, this::transaction);
        this.subscriptions = new MemorySubscriptions(outbox, inbox, replays, halts);
        this.idempotencyKeys = new MemoryIdempotencyKeys(clock);
        this.processes = new MemoryProcesses(this::provider, clock);
        this.backlogs = new MemoryBacklogs(outbox, inbox, replays, subscriptions, clock);
        this.notices = new MemoryNotices(inbox, replays);
        this.flow = new MemoryFlow(clock);
    }

    @Override
    public DefaultProvider open(UnitOfWorkServices services) {
        provider = new MemoryProvider(tables, services);
        return state == null ? provider : state.apply(services);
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
    public LogSweeps logSweeps() {
        return new MemoryLogSweeps(tables, log, outbox, replays);
    }

    @Override
    public Outbox outbox() {
        return outbox;
    }

    @Override
    public Publications publications() {
        return publications;
    }

    @Override
    public Cursors cursors() {
        return cursors;
    }

    @Override
    public Inbox inbox() {
        return inbox;
    }

    @Override
    public Halts halts() {
        return halts;
    }

    @Override
    public HeldStore held() {
        return new MemoryHeldStore(tables, outbox, held, inbox.deadLetters(), subscriptions);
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
    public SubscriptionRegistry registry() {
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
    public Backlogs backlogs() {
        return backlogs;
    }

    @Override
    public FlowStore flow() {
        return flow;
    }

    @Override
    public NoticeStore notices() {
        return notices;
    }

    @Override
    public ErasureRequests erasures() {
        return erasures;
    }

    @Override
    public StoredCopies copies() {
        return new MemoryStoredCopies(tables, log, outbox, inbox, held, processes, idempotencyKeys);
    }

    /** Everything that has committed, oldest first. */
    public List<Message> messages() {
        return messagesFrom(0);
    }

    /** As {@link #messages}, past a position, of which the first message has 1. */
    public List<Message> messagesFrom(int skipped) {
        return log.after(skipped);
    }

    public Optional<Due> takeFirstDue(Instant until) {
        return inbox.takeFirstDue(until);
    }

    /** Forgets all that has been stored. The subscriptions must have been stopped. */
    public void reset() {
        tables.betweenCommits(() -> {
            tables.clear();
            log.clear();
            replays.clear();
            halts.clear();
            erasures.clear();
            idempotencyKeys.clear();
            for (String subscription : outbox.subscriptions()) {
                inbox.startOver(subscription);
                outbox.skipToEnd(subscription);
            }
            return this;
        });
    }

    @Override
    public Optional<DatabaseProvider> asProvider(List<Table> mapped) {
        return Optional.empty();
    }

    @Override
    public boolean isIdle(List<Subscription> all) {
        return tables.betweenCommits(
                () -> outbox.isHandled() && replays.areFinished() && inbox.holdsOnlyWhatIsNotYetDue());
    }

    private MemoryTransaction transaction() {
        return requireNonNull(provider().current(), "There is no transaction");
    }
}
