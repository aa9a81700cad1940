package io.protean.internal.erasure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.processor.FailureText;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.erasure.StoredCopies.Copy;
import io.protean.internal.erasure.marks.MarkedType;
import io.protean.internal.erasure.marks.Marks;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.ExactTree;
import io.protean.internal.model.message.PayloadReader;
import io.protean.internal.model.message.WrappedRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.core.JsonPointer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Erases one stored message of any version, with the cause of its failure. */
final class MessageEraser {

    private final DomainModel model;
    private final Marks marks;
    private final PayloadReader payloads;
    private final JsonMapper mapper;
    private final Map<String, Subscription> subscriptions;
    private final long limit;

    /** For a version that no upcaster takes, as is usual for old commands. */
    private final Map<String, MarkedType> newestOfFamily = new HashMap<>();

    private final Set<String> markedTypes = new HashSet<>();

    /** A copy that is as long as the limit has been cut. */
    MessageEraser(
            DomainModel model,
            Marks marks,
            PayloadReader payloads,
            JsonMapper mapper,
            List<Subscription> declared,
            long limit) {
        this.model = model;
        this.marks = marks;
        this.payloads = payloads;
        this.mapper = mapper;
        this.limit = limit;
        this.subscriptions =
                declared.stream().collect(Collectors.toMap(Subscription::name, subscription -> subscription));
        List<MessageType> marked = Stream.concat(model.messages().values().stream(), model.facts().values().stream())
                .filter(type -> marks.messages().containsKey(type.name()))
                .sorted(Comparator.comparingInt(MessageType::version))
                .toList();
        marked.forEach(type -> newestOfFamily.put(
                MessageType.withoutVersion(type.name()),
                requireNonNull(marks.messages().get(type.name()))));
        markedTypes.addAll(newestOfFamily.keySet());
        model.typeStringsOf(marked.stream().<Class<?>>map(MessageType::type).toList())
                .forEach(type -> markedTypes.add(MessageType.withoutVersion(type)));
    }

    /** The stored types that may have personal data, without their versions. */
    Set<String> markedTypes() {
        return markedTypes;
    }

    /** The subscriptions whose messages may have personal data. */
    Set<String> subscriptionsWithMarks() {
        return subscriptions.values().stream()
                .filter(subscription -> marks.foreign().containsKey(subscription.name())
                        || subscription.receiver().types().stream()
                                .map(MessageType::withoutVersion)
                                .anyMatch(markedTypes::contains))
                .map(Subscription::name)
                .collect(Collectors.toSet());
    }

    /** A dead letter's cause always shows that its message was erased, which is how the mirror knows. */
    Optional<Copy> erase(Copy copy, Findings findings, boolean isDeadLetter) {
        Envelope message;
        Findings.Search search;
        Copy erased;
        try {
            message = open(copy);
            search = findings.in(message.metadata().tenant());
            erased = withErasedBody(message, copy, search);
        } catch (RuntimeException unreadable) {
            leaveUnreadable(copy, findings, unreadable);
            return Optional.empty();
        }
        boolean rewritten = !Arrays.equals(erased.content(), copy.content());
        boolean losesCause = (rewritten && isDeadLetter)
                || (FailureText.mayQuoteData(copy.cause())
                        && (search.hasFoundAny() || isAboutSubject(message, copy.cause(), search)));
        String cause = losesCause ? FailureText.withoutMessages(copy.cause()) : copy.cause();
        if (!rewritten && cause.equals(copy.cause())) {
            return Optional.empty();
        }
        search.countAsRewritten();
        return Optional.of(erased.with(erased.type(), erased.content(), cause));
    }

    private Envelope open(Copy copy) {
        Subscription owner = subscriptions.get(copy.owner());
        return owner != null && owner.isSubscriber()
                ? owner.receiver().asFromOtherService(owner.receiver().open(copy.content(), ""))
                : payloads.open(copy.content(), "");
    }

    private Copy withErasedBody(Envelope message, Copy copy, Findings.Search search) {
        MarkedType foreign = marks.foreign().get(copy.owner());
        String type = message.metadata().type();
        if (foreign == null && !markedTypes.contains(MessageType.withoutVersion(type))) {
            return copy;
        }
        ObjectNode body = (ObjectNode) ExactTree.read(mapper, message.body());
        JsonPointer place = JsonPointer.compile(foreign == null ? "/data" : placeOfContent(message, copy.owner()));
        Optional<Map.Entry<String, JsonNode>> content = foreign == null
                ? erasedContent(message, copy.about(), search)
                : changed(type, body.at(place), foreign, message, List.of(), search);
        if (content.isEmpty()) {
            return copy;
        }
        String newType = content.get().getKey();
        ObjectNode erased = place.matches() ? (ObjectNode) content.get().getValue() : body;
        if (!place.matches()) {
            body.withObject(place.head())
                    .set(place.last().getMatchingProperty(), content.get().getValue());
        }
        if (message.checksum() != null) {
            erased.withObject("/metadata/envelope").putNull("checksum");
        }
        if (!newType.equals(type)) {
            erased.withObject("/metadata/headers").put("type", newType);
            erased.withObject("/metadata/domain")
                    .put(
                            "version",
                            requireNonNull(model.readableTypes().get(newType)).version());
        }
        byte[] bytes = ExactTree.write(mapper, erased);
        Optional<RuntimeException> failure = foreign == null ? failureToRead(bytes) : Optional.empty();
        if (failure.isPresent() && failureToRead(message.body()).isEmpty()) {
            search.leaveOver("The " + type + " " + message.metadata().id() + " could not be read once it is erased ("
                    + failure.get().getClass().getSimpleName()
                    + "). Let its constructors accept erased values, and ask again.");
            return copy;
        }
        return copy.with(newType, bytes, copy.cause());
    }

    /**
     * Returns the type and the data to store, unless nothing changes. An older version is stored as today's, since only today's
     * record says what is personal, and an upcaster may not accept an erased value.
     */
    private Optional<Map.Entry<String, JsonNode>> erasedContent(
            Envelope message, List<String> histories, Findings.Search search) {
        String stored = message.metadata().type();
        if (model.splits().containsKey(stored)) {
            List<Map.Entry<String, JsonNode>> parts = new ArrayList<>();
            boolean anyErased = false;
            for (Envelope part : payloads.eventsIn(message)) {
                Optional<Map.Entry<String, JsonNode>> erased = erasedContent(part, histories, search);
                anyErased |= erased.isPresent();
                parts.add(erased.orElseGet(() -> Map.entry(part.metadata().type(), dataOf(part))));
            }
            return anyErased ? Optional.of(Map.entry(stored, PayloadReader.dataOfParts(parts))) : Optional.empty();
        }
        MessageType today = model.readableTypes().get(stored);
        String type = today == null ? stored : today.name();
        MarkedType marked = marks.messages().getOrDefault(type, newestOfFamily.get(MessageType.withoutVersion(type)));
        if (marked == null) {
            return Optional.empty();
        }
        JsonNode data = type.equals(stored) ? dataOf(message) : ExactTree.read(mapper, payloads.upcastJsonOf(message));
        Optional<Map.Entry<String, JsonNode>> erased = changed(type, data, marked, message, histories, search);
        // An older version may have the same value under a name that today's lacks, and an upcaster may have left it
        // there.
        boolean isOlder = !marks.messages().containsKey(stored);
        JsonNode known = isOlder
                        && (erased.isPresent()
                                || (today == null
                                        && search.isAbout(marked, defaultIds(data, marked, message, histories))))
                ? marked.withKnownKeys(erased.map(Map.Entry::getValue).orElse(data))
                : data;
        return known.equals(data) ? erased : Optional.of(Map.entry(type, known));
    }

    private static List<String> defaultIds(JsonNode data, MarkedType marked, Envelope message, List<String> histories) {
        String aggregateId = message.metadata().aggregateId();
        return aggregateId != null || marked.aggregate() == null
                ? Stream.ofNullable(aggregateId).toList()
                : marked.aggregateIdsOf(data, histories);
    }

    private static Optional<Map.Entry<String, JsonNode>> changed(
            String type,
            JsonNode data,
            MarkedType marked,
            Envelope message,
            List<String> histories,
            Findings.Search search) {
        JsonNode erased = search.erase(marked, data, () -> defaultIds(data, marked, message, histories));
        return erased.equals(data) ? Optional.empty() : Optional.of(Map.entry(type, erased));
    }

    /** A handler may quote what it has looked up, so a message need not have personal data for its cause to have some. */
    private boolean isAboutSubject(Envelope message, String cause, Findings.Search search) {
        return search.names(requireNonNullElse(message.metadata().aggregateId(), ""))
                || hasValue(dataOf(message), search::names)
                || search.mentions(FailureText.messagesIn(cause), true);
    }

    private static boolean hasValue(JsonNode json, Predicate<String> wanted) {
        return (json.isString() || json.isIntegralNumber())
                ? wanted.test(json.asString())
                : json.valueStream().anyMatch(part -> hasValue(part, wanted));
    }

    /** The failure's own text might quote the message. */
    private void leaveUnreadable(Copy copy, Findings findings, RuntimeException failure) {
        String what = copy.name() + " may have personal data, and cannot be read ("
                + failure.getClass().getSimpleName()
                + "). Remove it, or mend the upcaster that fails on it, and ask again.";
        Findings.Search search = findings.in(null);
        if (copy.content().length >= limit && subscriptionsWithMarks().contains(copy.owner())) {
            findings.leaveForAll(what);
        } else if (search.mentions(new String(copy.content(), UTF_8), false)) {
            search.leaveOver(what);
        }
    }

    private Optional<RuntimeException> failureToRead(byte[] body) {
        try {
            payloads.eventsIn(payloads.open(body, "")).forEach(payloads::payloadOf);
            return Optional.empty();
        } catch (RuntimeException failure) {
            return Optional.of(failure);
        }
    }

    /** Where the part that a subscriber takes is within the stored message. */
    private String placeOfContent(Envelope message, String subscription) {
        boolean whole = takesWholeMessage(subscription);
        return WrappedRecord.of(message.body())
                .map(kind -> "/data" + kind.contentWithinValue(whole))
                .orElse(whole || message.dataOffset() == 0 ? "" : "/data");
    }

    private boolean takesWholeMessage(String subscription) {
        return model.subscribers().stream()
                .anyMatch(
                        subscriber -> subscriber.subscription().equals(subscription) && subscriber.takesWholeMessage());
    }

    private JsonNode dataOf(Envelope message) {
        return ExactTree.read(
                mapper,
                Arrays.copyOfRange(message.body(), message.dataOffset(), message.dataOffset() + message.dataLength()));
    }
}
