package io.protean.internal.erasure.marks;

import io.protean.annotation.PersonalData;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.HandlerMethod;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.ProcessManagerType;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.SubscriberType;
import io.protean.internal.model.WiringException;
import io.protean.internal.support.reflect.Causes;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.json.JsonMapper;

/** Goes through the types that a domain stores. A domain with no mark pays for one look at its classes. */
final class MarksReader {

    private final DomainModel model;
    private final JsonMapper mapper;
    private final LayoutReader layouts;

    MarksReader(DomainModel model, JsonMapper mapper) {
        this.model = model;
        this.mapper = mapper;
        this.layouts = new LayoutReader(mapper);
    }

    Marks read() {
        Marks marks = new Marks(new TreeMap<>(), new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
        for (MessageType message : model.messages().values()) {
            of(message.type(), aggregateOf(message))
                    .ifPresent(marked -> marks.messages().put(message.name(), marked));
        }
        for (MessageType fact : model.facts().values()) {
            ofFact(fact, marks.messages()).ifPresent(marked -> marks.messages().put(fact.name(), marked));
        }
        for (HandlerMethod handler : model.commandHandlers().values()) {
            ofResult(handler)
                    .ifPresent(marked -> marks.results()
                            .put(MessageType.withoutVersion(handler.message().name()), marked));
        }
        for (ProcessManagerType manager : model.processManagers()) {
            of(manager.stateType(), null)
                    .ifPresent(marked -> marks.states().put(manager.events().subscription(), marked));
        }
        for (SubscriberType subscriber : model.subscribers()) {
            of(subscriber.method().getGenericParameterTypes()[0], null)
                    .ifPresent(marked -> marks.foreign().put(subscriber.subscription(), marked));
        }
        return marks;
    }

    private Optional<MarkedType> of(Type declared, @Nullable StoredType<?> aggregate) {
        if (!LayoutReader.mayHoldMarks(declared)) {
            return Optional.empty();
        }
        JavaType type = mapper.constructType(declared);
        try {
            return ifMarked(new MarkedType(layouts.of(type), type, aggregate));
        } catch (RuntimeException unwritable) {
            if (LayoutReader.holdsMarks(declared)) {
                throw new WiringException(
                        type.toCanonical() + " has @PersonalData, and Jackson cannot describe its JSON: "
                                + Causes.brief(unwritable),
                        "Make it a record of plain values, records and collections");
            }
            // Many a result is never stored. Whoever tries that gets Jackson's reason.
            return Optional.empty();
        }
    }

    /** A mark on the handler's method stands for the whole result. */
    private Optional<MarkedType> ofResult(HandlerMethod handler) {
        Method method = handler.method();
        PersonalData whole = method.getAnnotation(PersonalData.class);
        if (whole == null) {
            return of(method.getGenericReturnType(), aggregateOf(handler.message()));
        }
        JavaType type = mapper.constructType(method.getGenericReturnType());
        Layout layout = LayoutReader.marked(
                whole, LayoutReader.nameOf(handler.handler(), method.getName()), layouts.of(type), type);
        return Optional.of(new MarkedType(layout, type, aggregateOf(handler.message())));
    }

    private Optional<MarkedType> ofFact(MessageType fact, Map<String, MarkedType> messages) {
        StoredType<?> aggregate = aggregateOf(fact);
        Map<String, String> markedInEvents = markedInEventsOf(aggregate, messages);
        List<Class<?>> classes = model.storedTypes().values().stream()
                .filter(type -> type.category().equals(fact.category()))
                .<Class<?>>map(StoredType::type)
                .toList();
        if (markedInEvents.isEmpty() && classes.stream().noneMatch(LayoutReader::mayHoldMarks)) {
            return Optional.empty();
        }
        FactLayouts facts = new FactLayouts(mapper, layouts);
        List<Layout> all = Stream.concat(
                        Stream.ofNullable(messages.get(fact.name())).map(record -> record.layout),
                        classes.stream().map(type -> facts.of(type, markedInEvents)))
                .toList();
        return ifMarked(new MarkedType(Layout.Variants.withNoId(all), mapper.constructType(fact.type()), aggregate));
    }

    private Map<String, String> markedInEventsOf(StoredType<?> aggregate, Map<String, MarkedType> messages) {
        Map<String, String> subjects = new HashMap<>();
        model.messages().values().stream()
                .filter(type ->
                        type.kind() == MessageType.Kind.EVENT && type.category().equals(aggregate.category()))
                .flatMap(type -> Stream.ofNullable(messages.get(type.name())))
                .flatMap(event -> Stream.ofNullable(Redaction.membersOf(event.layout)))
                .flatMap(event -> event.list.stream())
                .forEach(member -> {
                    if (member.layout() instanceof Layout.Marked mark) {
                        subjects.putIfAbsent(
                                member.name(),
                                MarkedType.isNamedLikeId(mark.subject(), aggregate) ? "" : mark.subject());
                    }
                });
        return subjects;
    }

    private StoredType<?> aggregateOf(MessageType message) {
        return model.storedType(message.aggregate());
    }

    private static Optional<MarkedType> ifMarked(MarkedType type) {
        return type.places().isEmpty() && type.hiddenClasses().isEmpty() ? Optional.empty() : Optional.of(type);
    }
}
