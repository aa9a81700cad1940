package io.protean.internal.erasure.marks;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.exc.ValueInstantiationException;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Finds out whether a marked component can be read once it has been erased, by reading made-up JSON. A constructor may refuse
 * that for another reason, so a failure counts only if the same JSON is read with a plausible value in the erased one's place.
 */
record ReadBackProbe(JsonMapper mapper) {

    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final int DEEPEST_SAMPLE = 6;
    private static final List<String> TEXTS = List.of(
            "A",
            "a@example.com",
            "12345",
            "+15555550100",
            "https://example.com",
            "EUR",
            "DE",
            "Ann Example",
            new UUID(1, 1).toString());

    /** What a probe has found. With no failure, the component can be read. */
    record Finding(@Nullable JacksonException failure, boolean isCertain) {
        static final Finding READABLE = new Finding(null, true);
    }

    Finding of(MarkedType.Place place) {
        Layout.Marked mark = place.mark();
        for (int turn = 0; mark.ownType() != null && turn < TEXTS.size(); turn++) {
            JacksonException failure = failureOf(erasedSample(mark, turn), mark.ownType());
            if (failure != null) {
                return new Finding(failure, true);
            }
        }
        return place.around().isEmpty()
                ? Finding.READABLE
                : inHolder(mark, place.around().get(0));
    }

    @SuppressWarnings("ReferenceEquality")
    private Finding inHolder(Layout.Marked mark, Layout.Members holder) {
        Optional<String> key = holder.list.stream()
                .filter(member -> member.layout() == mark)
                .map(member -> member.keys().get(0))
                .findFirst();
        if (holder.type == null || key.isEmpty()) {
            return Finding.READABLE;
        }
        Finding finding = Finding.READABLE;
        for (int turn = 0; turn < TEXTS.size(); turn++) {
            ObjectNode json = (ObjectNode) sample(holder, turn, 0);
            JacksonException failure = failureOf(json.set(key.get(), erasedSample(mark, turn)), holder.type);
            if (failure == null) {
                return Finding.READABLE;
            }
            boolean certain = IntStream.range(0, TEXTS.size())
                    .anyMatch(other ->
                            failureOf(json.set(key.get(), sample(mark, other, 0)), requireNonNull(holder.type))
                                    == null);
            if (!finding.isCertain() || finding.failure() == null) {
                finding = new Finding(failure, certain);
            }
        }
        // Only a constructor's refusal is news. Jackson's own is about the made-up JSON, such as a missing type id.
        return finding.isCertain() || finding.failure() instanceof ValueInstantiationException
                ? finding
                : Finding.READABLE;
    }

    private @Nullable JacksonException failureOf(JsonNode json, JavaType type) {
        try {
            mapper.readValue(mapper.writeValueAsBytes(json), type);
            return null;
        } catch (JacksonException failure) {
            return failure;
        }
    }

    private static JsonNode erasedSample(Layout.Marked mark, int turn) {
        return Redaction.erased(mark, sample(mark, turn, 0));
    }

    /** Each turn has another text, and another of a type's variants. */
    private static JsonNode sample(Layout layout, int turn, int depth) {
        if (layout instanceof Layout.Value value) {
            return requireNonNullElseGet(value.sample(), () -> NODES.stringNode(TEXTS.get(turn)));
        }
        if (layout instanceof Layout.Marked mark) {
            return sample(mark.content(), turn, depth);
        }
        if (layout instanceof Layout.Elements elements) {
            return elements.isMap()
                    ? NODES.objectNode()
                    : depth < DEEPEST_SAMPLE / 2
                            ? NODES.arrayNode().add(sample(elements.content(), turn, depth + 1))
                            : NODES.arrayNode();
        }
        if (layout instanceof Layout.Members object && depth < DEEPEST_SAMPLE) {
            ObjectNode json = NODES.objectNode();
            object.list.forEach(member -> json.set(member.keys().get(0), sample(member.layout(), turn, depth + 1)));
            return json;
        }
        return layout instanceof Layout.Variants variants && !variants.byId().isEmpty()
                ? variant(variants, turn, depth)
                : NODES.nullNode();
    }

    private static JsonNode variant(Layout.Variants variants, int turn, int depth) {
        Map.Entry<String, Layout> chosen = List.copyOf(variants.byId().entrySet())
                .get(turn % variants.byId().size());
        JsonNode content = sample(chosen.getValue(), turn, depth);
        if (variants.inclusion() == JsonTypeInfo.As.WRAPPER_OBJECT) {
            return NODES.objectNode().set(chosen.getKey(), content);
        }
        if (content instanceof ObjectNode object && variants.inclusion() != JsonTypeInfo.As.WRAPPER_ARRAY) {
            return variants.idKey().isEmpty() ? object : object.put(variants.idKey(), chosen.getKey());
        }
        return content.isNull()
                ? content
                : NODES.arrayNode().add(chosen.getKey()).add(content);
    }
}
