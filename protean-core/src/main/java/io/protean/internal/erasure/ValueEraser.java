package io.protean.internal.erasure;

import static java.util.Objects.requireNonNull;

import io.protean.exception.InvalidDataException;
import io.protean.internal.erasure.StoredCopies.Copy;
import io.protean.internal.erasure.marks.MarkedType;
import io.protean.internal.erasure.marks.Marks;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.ExactTree;
import io.protean.internal.support.context.Tenants;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.json.JsonMapper;

/** Erases the stored values that are no messages: the states of processes, and the results that are kept for idempotency keys. */
record ValueEraser(Marks marks, JsonMapper mapper) {

    Optional<Copy> eraseState(Copy copy, Findings findings) {
        MarkedType type = marks.states().get(copy.owner());
        return type == null ? Optional.empty() : erase(copy, type, findings, json -> copy.about());
    }

    /** An earlier version did not note the command, so its result is taken for any type that it fits. */
    Optional<Copy> eraseResult(Copy copy, Findings findings) {
        Stream<MarkedType> types = copy.type().isEmpty()
                ? marks.results().values().stream().filter(type -> isReadable(copy.content(), type, true))
                : Stream.ofNullable(marks.results().get(MessageType.withoutVersion(copy.type())));
        return types.flatMap(type ->
                        erase(copy, type, findings, json -> type.aggregateIdsOf(json, copy.about())).stream())
                .findFirst();
    }

    /** The streams that these subjects have if they are the aggregates of commands with marked results. */
    Set<String> streamsOf(List<ErasureRequests.Pending> requests) {
        Set<String> streams = new HashSet<>();
        marks.results().values().stream()
                .map(type -> requireNonNull(type.aggregate()).category())
                .distinct()
                .forEach(category -> requests.forEach(request -> request.subjects().stream()
                        .flatMap(subject -> Stream.of(subject, Findings.normalized(subject)))
                        .forEach(subject -> streams.add(Tenants.qualify(request.tenant(), category + "-" + subject)))));
        return streams;
    }

    private Optional<Copy> erase(
            Copy copy, MarkedType type, Findings findings, Function<JsonNode, List<String>> defaultIds) {
        Findings.Search search = findings.in(copy.tenant());
        JsonNode json;
        try {
            json = ExactTree.read(mapper, copy.content());
        } catch (JacksonException | InvalidDataException unreadable) {
            findings.leaveForAll(
                    copy.name() + " is damaged or very large, and may have personal data. Remove it, and ask again.");
            return Optional.empty();
        }
        JsonNode erased = search.erase(type, json, () -> defaultIds.apply(json));
        if (erased.equals(json)) {
            return Optional.empty();
        }
        byte[] content = ExactTree.write(mapper, erased);
        if (!isReadable(content, type, false) && isReadable(copy.content(), type, false)) {
            search.leaveOver(copy.name() + " could not be read once it is erased. Let the constructors of "
                    + type.type().toCanonical() + " accept erased values, and ask again.");
            return Optional.empty();
        }
        search.countAsRewritten();
        return Optional.of(copy.with(copy.type(), content, ""));
    }

    private boolean isReadable(byte[] json, MarkedType type, boolean withNothingElse) {
        ObjectReader reader = mapper.readerFor(type.type());
        try {
            (withNothingElse ? reader.with(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES) : reader).readValue(json);
            return true;
        } catch (JacksonException unfit) {
            return false;
        }
    }
}
