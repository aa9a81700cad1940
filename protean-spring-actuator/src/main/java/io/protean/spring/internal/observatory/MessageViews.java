package io.protean.spring.internal.observatory;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.protean.DeadLetter;
import io.protean.DeadLetters;
import io.protean.History;
import io.protean.Metadata;
import io.protean.ResultPage;
import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.delivery.broker.Excerpt;
import io.protean.internal.delivery.deadletter.LetterSummary;
import io.protean.internal.handling.history.HistoryReader;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.StoredType;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.logging.Redactor;
import io.protean.internal.support.text.StorableText;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** What the Observatory shows of stored messages. No content leaves here unredacted. */
final class MessageViews {
    static final int PAGE_SIZE = 50;
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private final DomainRuntime runtime;
    private final DomainModel model;
    private final DeadLetters letters;
    private final Set<String> sensitiveNames;

    private record WholeLetter(
            @JsonUnwrapped LetterSummary letter,
            String stackTrace,
            @Nullable Object message,
            long bytes) {}

    private record Logged(
            int depth,
            String kind,
            String name,
            String id,
            Instant time,
            String stream,
            @Nullable String actor,
            @Nullable String tenant,
            @Nullable Object attributes,
            @Nullable String correlationId,
            @Nullable String causationId,
            @Nullable Object data) {}

    MessageViews(DomainRuntime runtime, DomainModel model) {
        this.runtime = runtime;
        this.model = model;
        this.letters = runtime.engine().deadLetters();
        this.sensitiveNames = SensitiveNames.of(model);
    }

    Object deadLetters(@Nullable String subscription, int page) {
        return pageOf(
                subscription == null ? letters.list(page, PAGE_SIZE) : letters.list(subscription, page, PAGE_SIZE),
                LetterSummary::of);
    }

    /** Bytes that are no JSON object have no names to redact by, and are not shown. */
    Object deadLetter(long id) {
        DeadLetter letter = letters.findById(id).orElseThrow(() -> gone(id));
        Excerpt body = runtime.engine().excerptOf(id);
        return new WholeLetter(
                LetterSummary.of(letter),
                letter.cause(),
                redacted(() -> JSON.readValue(body.bytes(), Map.class)),
                body.size());
    }

    Object repair(boolean replay, @Nullable Long id, @Nullable String subscription) {
        if (id != null && !(replay ? letters.replay(id) : letters.purge(id))) {
            throw gone(id);
        }
        return Map.of(
                replay ? "replayed" : "purged",
                subscription == null ? 1 : replay ? letters.replayAll(subscription) : letters.purgeAll(subscription));
    }

    Object causes(@Nullable String subscription) {
        return Map.of("causes", subscription == null ? letters.causes() : letters.causes(subscription));
    }

    Object replayByCause(@Nullable String subscription, String cause) {
        return Map.of(
                "replayed",
                subscription == null ? letters.replayByCause(cause) : letters.replayByCause(subscription, cause));
    }

    Object replayByType(@Nullable String subscription, String type) {
        return Map.of(
                "replayed",
                subscription == null ? letters.replayByType(type) : letters.replayByType(subscription, type));
    }

    Object trace(String correlationId, int page) {
        return withRemoved(
                pageOf(
                        runtime.history().tree(correlationId, Tenants.ALL, page, PAGE_SIZE),
                        node -> logged(node.entry(), node.depth())),
                runtime.history().ofCorrelation(correlationId, Tenants.ALL));
    }

    Object history(String aggregate, String id, @Nullable String tenant, int page) {
        StoredType<?> type = model.storedTypes().values().stream()
                .filter(each -> each.isAggregate()
                        && (each.name().equals(aggregate)
                                || aggregate.equals(each.type().getCanonicalName())))
                .findFirst()
                .orElseThrow(() ->
                        new ObjectNotFoundException("There is no aggregate " + StorableText.printable(aggregate)));
        History.Selection history = runtime.history()
                .ofStream(
                        HistoryReader.streamOf(type, id),
                        tenant == null || tenant.isEmpty() ? null : Tenants.checked(tenant));
        return withRemoved(pageOf(history.newestFirst().page(page, PAGE_SIZE), entry -> logged(entry, 0)), history);
    }

    private static Object withRemoved(Map<String, Object> page, History.Selection shown) {
        Map<String, Object> answer = new HashMap<>(page);
        shown.removedThrough().ifPresent(time -> answer.put("removed_through", time.toString()));
        return answer;
    }

    private Logged logged(History.Entry entry, int depth) {
        Metadata message = entry.metadata();
        return new Logged(
                depth,
                entry.isCommand() ? "command" : "event",
                entry.name(),
                message.id(),
                message.time(),
                message.stream(),
                message.actor(),
                message.tenant(),
                redacted(message::attributes),
                message.correlationId(),
                message.causationId(),
                redacted(entry::data));
    }

    private @Nullable Object redacted(Supplier<Object> content) {
        try {
            return Redactor.cleanHiding(sensitiveNames, content.get());
        } catch (RuntimeException unreadable) {
            // The page says that it cannot be shown. One such message must not hide the others.
            return null;
        }
    }

    static <T> Map<String, Object> pageOf(ResultPage<T> page, Function<T, Object> view) {
        return Map.of(
                "items",
                page.items().stream().map(view).toList(),
                "total",
                page.total(),
                "page",
                page.page(),
                "pages",
                page.totalPages());
    }

    private static ObjectNotFoundException gone(long id) {
        return new ObjectNotFoundException(
                "There is no dead letter " + id + ". It may have been replayed or purged meanwhile.");
    }
}
