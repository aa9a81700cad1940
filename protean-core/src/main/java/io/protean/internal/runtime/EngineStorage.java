package io.protean.internal.runtime;

import io.protean.internal.delivery.control.Halts;
import io.protean.internal.delivery.control.HeldStore;
import io.protean.internal.delivery.coordination.Leases;
import io.protean.internal.delivery.deadletter.DeadLetterStore;
import io.protean.internal.delivery.inbox.Diagnostics;
import io.protean.internal.delivery.inbox.HandlerConnections;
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
import io.protean.internal.model.message.MessageLog;
import io.protean.internal.model.message.Schedule;
import io.protean.internal.observation.FlowStore;
import io.protean.internal.persistence.eventsourcing.EventStreams;
import io.protean.internal.persistence.repository.DefaultProvider;
import io.protean.internal.persistence.unitofwork.UnitOfWorkServices;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.Table;
import java.util.List;
import java.util.Optional;

/** Everything that lives in the application's database, and so can share a transaction. */
public interface EngineStorage {

    /** Starts the provider. It is called once. */
    DefaultProvider open(UnitOfWorkServices services);

    /** Returns this database as a provider whose sessions join its transactions, if it has tables to map onto. */
    Optional<DatabaseProvider> asProvider(List<Table> tables);

    /** Whether these subscriptions have handled or given up on all that has committed and is due. It looks at one moment. */
    boolean isIdle(List<Subscription> subscriptions);

    MessageLog log();

    EventStreams eventStreams();

    HistoryStore history();

    LogSweeps logSweeps();

    Outbox outbox();

    Publications publications();

    Cursors cursors();

    Inbox inbox();

    default Diagnostics diagnostics() {
        return Diagnostics.NONE;
    }

    default HandlerConnections handlerConnections() {
        return HandlerConnections.NONE;
    }

    Halts halts();

    HeldStore held();

    Schedule schedule();

    Replays replays();

    HandledEvents handledEvents();

    ProcessStore processes();

    SubscriptionRegistry registry();

    Leases leases();

    DeadLetterStore deadLetters();

    IdempotencyKeys idempotencyKeys();

    Backlogs backlogs();

    FlowStore flow();

    NoticeStore notices();

    ErasureRequests erasures();

    StoredCopies copies();
}
