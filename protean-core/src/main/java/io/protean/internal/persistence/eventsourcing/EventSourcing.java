package io.protean.internal.persistence.eventsourcing;

import io.protean.DomainRepository;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.PayloadReader;
import io.protean.internal.model.validation.Rules;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.support.context.Tenancy;
import tools.jackson.databind.json.JsonMapper;

/**
 * What the repositories of all event-sourced aggregates rely on.
 *
 * @param snapshotThreshold a load that is this many events past a snapshot takes another; 0 means that none is taken or used
 */
public record EventSourcing(
        DomainModel model,
        TransactionProvider provider,
        Rules rules,
        EventStreams streams,
        PayloadReader payloads,
        JsonMapper mapper,
        int snapshotThreshold,
        AggregateCache cache,
        ErasureEpoch epoch,
        Tenancy tenancy) {
    public static final int DEFAULT_SNAPSHOT_THRESHOLD = 10;

    public <T> DomainRepository<T> repositoryFor(StoredType<T> type) {
        return new EventSourcedRepository<>(type, this);
    }
}
