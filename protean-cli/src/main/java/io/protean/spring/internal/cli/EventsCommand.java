package io.protean.spring.internal.cli;

import io.protean.internal.contract.IrJson;
import io.protean.internal.handling.history.CauseTree;
import io.protean.internal.handling.history.Completeness;
import io.protean.internal.handling.history.HistoryReader;
import io.protean.internal.handling.history.HistoryStore;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.logging.Redactor;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;

@Command(name = "events", description = "Read the message log, as it is stored.")
record EventsCommand(Host host, Terminal terminal) {
    private static final MessageReader READER = new MessageReader(IrJson.MAPPER);

    static final class OfTenant {
        @Option(
                names = "--tenant",
                paramLabel = "TENANT",
                description = "Only this tenant's. One aggregate of a tenant needs it.")
        @Nullable
        String id;
    }

    static final class Content {
        @Option(names = "--data", description = "Show each message's content too. JSON always has it.")
        boolean shown;
    }

    /**
     * One message.
     *
     * @param depth how many of its causes are above it in a trace
     */
    private record Logged(
            long position,
            int depth,
            String kind,
            String id,
            String type,
            Instant time,
            String stream,
            @Nullable String actor,
            @Nullable String tenant,
            @Nullable Object attributes,
            @Nullable String correlationId,
            @Nullable String causationId,
            JsonNode data) {
        static Logged of(HistoryStore.Row row, int depth) {
            Envelope envelope = READER.read(row.body(), "");
            MessageMetadata message = envelope.metadata();
            return new Logged(
                    row.position(),
                    depth,
                    row.kind().name().toLowerCase(Locale.ROOT),
                    message.id(),
                    message.type(),
                    message.time(),
                    message.stream(),
                    message.actor(),
                    message.tenant(),
                    Redactor.clean("attributes", message.attributes()),
                    message.correlationId(),
                    message.causationId(),
                    IrJson.MAPPER.readTree(row.body(), envelope.dataOffset(), envelope.dataLength()));
        }
    }

    @Command(description = "List the events of a stream or of a category, oldest first.")
    void read(
            @Parameters(paramLabel = "STREAM", description = "Such as shop::order-42, or shop::order for all orders.")
                    String stream,
            @Option(names = "--from", paramLabel = "POSITION", description = "Start at this position of the log.")
                    long from,
            @Option(
                            names = "--limit",
                            paramLabel = "N",
                            defaultValue = "100",
                            description = "How many to show, up to 1000. Default: 100")
                    int limit,
            @Mixin OfTenant tenant,
            @Mixin Content content) {
        Paging.checkLimit(limit);
        List<HistoryStore.Row> rows = host.operations().events(stream, tenant.id, from, limit + 1);
        if (rows.isEmpty()) {
            // A misspelt category must not look like an empty one.
            Choice.of(
                    stream.replaceFirst("(?s)-.*", ""),
                    "stream category",
                    aggregates().stream().map(StoredType::category).distinct().toList(),
                    List::of);
        }
        show(
                rows.stream().limit(limit).map(row -> Logged.of(row, 0)).toList(),
                content,
                rows.size() > limit ? Map.of("next_from", rows.get(limit).position()) : Map.of());
        HistoryStore.Filter ofStream = HistoryReader.filterOf(stream, tenant.id);
        noteRemoved(host.operations().history(), ofStream.oldestFirst(Set.of(MessageType.Kind.EVENT)));
        rows.stream().skip(limit).forEach(next -> terminal.note("There are more, --from=" + next.position() + " on."));
    }

    @Command(description = "List one aggregate's commands and events, with who sent them.")
    void history(
            @Option(names = "--aggregate", paramLabel = "NAME", required = true, description = "The aggregate's class.")
                    String aggregate,
            @Option(
                            names = "--id",
                            paramLabel = "ID",
                            required = true,
                            description = "Its id, with / between the parts of one that has several.")
                    String id,
            @Mixin OfTenant tenant,
            @Mixin Paging paging,
            @Mixin Content content) {
        long offset = paging.offset();
        StoredType<?> type = Choice.of(aggregate, "aggregate", aggregates(), each -> Choice.namesOf(each.type()));

        HistoryStore.Filter filter = HistoryReader.filterOf(HistoryReader.streamOf(type, id), tenant.id);
        HistoryStore store = host.operations().history();
        showPage(
                store.read(filter, null, offset, paging.limit).stream()
                        .map(row -> Logged.of(row, 0))
                        .toList(),
                store.count(filter),
                paging,
                content);
        noteRemoved(store, filter);
    }

    @Command(description = "Show all that followed from one request, each message under its cause.")
    void trace(
            @Parameters(paramLabel = "CORRELATION_ID", description = "As in the X-Correlation-ID header.")
                    String correlationId,
            @Mixin Paging paging,
            @Mixin Content content) {
        CauseTree.Page page =
                CauseTree.page(host.operations().history(), correlationId, Tenants.ALL, paging.offset(), paging.limit);
        showPage(
                page.nodes().stream()
                        .map(node -> Logged.of(node.row(), node.depth()))
                        .toList(),
                page.total(),
                paging,
                content);
        noteRemoved(host.operations().history(), HistoryReader.filterOfCorrelation(correlationId, Tenants.ALL));
    }

    private void noteRemoved(HistoryStore store, HistoryStore.Filter filter) {
        new Completeness(store, body -> READER.read(body, ""))
                .removedThrough(filter)
                .ifPresent(gone -> terminal.note("Retention may have removed entries up to " + gone + "."));
    }

    private List<StoredType<?>> aggregates() {
        return host.beans().getBean(DomainModel.class).storedTypes().values().stream()
                .filter(StoredType::isAggregate)
                .toList();
    }

    private void showPage(List<Logged> messages, long total, Paging paging, Content content) {
        show(messages, content, Map.of("total", total, "offset", paging.offset()));
        paging.noteRest(terminal, total);
    }

    private void show(List<Logged> messages, Content content, Map<String, Long> paging) {
        Map<String, Object> json = new HashMap<>(paging);
        json.put("messages", messages);
        terminal.result(
                json,
                Terminal.table(
                        "POSITION,TIME,TYPE,STREAM,TENANT?,ACTOR,CORRELATION ID" + (content.shown ? ",DATA" : ""),
                        messages,
                        message -> Stream.<@Nullable Object>of(
                                        message.position(),
                                        message.time(),
                                        "  ".repeat(Math.min(message.depth(), 20)) + message.type(),
                                        message.stream(),
                                        message.tenant(),
                                        message.actor(),
                                        message.correlationId(),
                                        message.data())
                                .limit(content.shown ? 8 : 7)));
    }
}
