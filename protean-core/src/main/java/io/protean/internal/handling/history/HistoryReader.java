package io.protean.internal.handling.history;

import static java.util.Objects.requireNonNull;

import io.protean.AggregateRoot;
import io.protean.History;
import io.protean.ResultPage;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.LoggedEvent;
import io.protean.internal.model.message.PayloadReader;
import io.protean.internal.persistence.query.QueryResolver;
import io.protean.internal.persistence.repository.Batches;
import io.protean.internal.persistence.repository.CountedOnDemand;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.support.context.Tenancy;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.structure.Shape;
import io.protean.internal.support.text.StorableText;
import jakarta.persistence.criteria.Selection;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The history as applications see it. */
public record HistoryReader(
        DomainModel model, TransactionProvider provider, HistoryStore store, PayloadReader payloads, Tenancy tenancy)
        implements History {

    private static final int STREAM_BATCH = 50;
    private static final Set<MessageType.Kind> ALL_KINDS = Set.of(MessageType.Kind.values());

    private record TreeNode(int depth, Entry entry) implements Node {}

    @Override
    public Selection of(Class<? extends AggregateRoot> aggregate, Object id) {
        StoredType<?> type = model.storedType(aggregate);
        return ofStream(type.streamOfId(new QueryResolver(type).id(id)), tenant());
    }

    /** Returns the stream for an id as an operator types it, with {@code /} between the parts of one that has several. */
    public static String streamOf(StoredType<?> type, String id) {
        StorableText.check("id", id);
        return type.streamOfId(Shape.of(type.idField().getType()).isComposite() ? id : new QueryResolver(type).id(id));
    }

    public Selection ofStream(String stream, @Nullable String tenant) {
        return new Selected(this, filterOf(stream, tenant));
    }

    /** The stream's stored name has the tenant in it. */
    public static HistoryStore.Filter filterOf(String stream, @Nullable String tenant) {
        return new HistoryStore.Filter(
                HistoryStore.By.AGGREGATE, Tenants.qualify(tenant, stream), Tenants.ALL, ALL_KINDS, false);
    }

    @Override
    public Selection correlatedWith(String correlationId) {
        return ofCorrelation(correlationId, tenant());
    }

    public Selection ofCorrelation(String correlationId, @Nullable String tenant) {
        return new Selected(this, filterOfCorrelation(correlationId, tenant));
    }

    public static HistoryStore.Filter filterOfCorrelation(String correlationId, @Nullable String tenant) {
        return new HistoryStore.Filter(HistoryStore.By.CORRELATION, checked(correlationId), tenant, ALL_KINDS, false);
    }

    @Override
    public ResultPage<Node> tree(String correlationId, int page, int size) {
        return tree(correlationId, tenant(), page, size);
    }

    public ResultPage<Node> tree(String correlationId, @Nullable String tenant, int page, int size) {
        long offset = CountedOnDemand.offsetOf(page, size);
        CauseTree.Page tree =
                provider.reading(() -> CauseTree.page(store, checked(correlationId), tenant, offset, size));
        List<Node> nodes = tree.nodes().stream()
                .<Node>map(node -> new TreeNode(node.depth(), entryOf(node.row())))
                .toList();
        return new CountedOnDemand<>(nodes, offset, size, tree::total);
    }

    public Stream<LoggedEvent> eventsCorrelatedWith(String correlationId, @Nullable String tenant) {
        return rowsOf(new HistoryStore.Filter(
                        HistoryStore.By.CORRELATION, correlationId, tenant, Set.of(MessageType.Kind.EVENT), false))
                .map(row -> new LoggedEvent(
                        row.position(), payloads.open(row.body(), "").metadata()));
    }

    private Stream<HistoryStore.Row> rowsOf(HistoryStore.Filter filter) {
        return Batches.<HistoryStore.Row, Long>stream(
                STREAM_BATCH,
                past -> provider.reading(() -> store.read(filter, past, 0, STREAM_BATCH)),
                HistoryStore.Row::position);
    }

    private @Nullable String tenant() {
        tenancy.require("the history");
        return tenancy.current();
    }

    private Entry entryOf(HistoryStore.Row row) {
        return new HistoryEntry(row, payloads);
    }

    private static String checked(String correlationId) {
        StorableText.check("correlationId", requireNonNull(correlationId, "correlationId"));
        return correlationId;
    }

    private record Selected(HistoryReader reader, HistoryStore.Filter filter) implements Selection {
        @Override
        public Selection commands() {
            return only(MessageType.Kind.COMMAND);
        }

        @Override
        public Selection events() {
            return only(MessageType.Kind.EVENT);
        }

        @Override
        public Selection newestFirst() {
            return new Selected(
                    reader,
                    new HistoryStore.Filter(filter.by(), filter.value(), filter.tenant(), filter.kinds(), true));
        }

        @Override
        public ResultPage<Entry> page(int page, int size) {
            long offset = CountedOnDemand.offsetOf(page, size);
            List<Entry> entries = reader.provider.reading(() -> reader.store.read(filter, null, offset, size)).stream()
                    .map(reader::entryOf)
                    .toList();
            return new CountedOnDemand<>(
                    entries, offset, size, () -> reader.provider.reading(() -> reader.store.count(filter)));
        }

        @Override
        public Stream<Entry> stream() {
            return reader.rowsOf(filter).map(reader::entryOf);
        }

        @Override
        public Optional<Instant> removedThrough() {
            Completeness completeness = new Completeness(reader.store, body -> reader.payloads.open(body, ""));
            return reader.provider.reading(() -> completeness.removedThrough(filter));
        }

        private Selection only(MessageType.Kind kind) {
            Set<MessageType.Kind> kinds = filter.kinds().contains(kind) ? Set.of(kind) : Set.of();
            return new Selected(
                    reader,
                    new HistoryStore.Filter(filter.by(), filter.value(), filter.tenant(), kinds, filter.newestFirst()));
        }
    }
}
