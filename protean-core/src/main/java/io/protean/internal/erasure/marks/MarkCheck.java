package io.protean.internal.erasure.marks;

import io.protean.internal.model.DomainModel;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.NearestName;
import io.protean.internal.model.Problems;
import io.protean.internal.model.ProcessManagerType;
import io.protean.internal.model.StoredType;
import io.protean.internal.support.text.StorableText;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;

/** Refuses a mark that could not be kept: one that cannot be found, has no subject, or would leave a message unreadable. */
public final class MarkCheck {

    private static final Logger logger = LoggerFactory.getLogger(MarkCheck.class);

    private final DomainModel model;
    private final Marks marks;
    private final ReadBackProbe probe;
    private final Problems problems = new Problems();
    private final Set<String> probed = new HashSet<>();

    private MarkCheck(DomainModel model, JsonMapper mapper) {
        this.model = model;
        this.marks = Marks.of(model, mapper);
        this.probe = new ReadBackProbe(mapper);
    }

    public static void run(DomainModel model, JsonMapper mapper, boolean hasOwnEventStore) {
        MarkCheck check = new MarkCheck(model, mapper);
        check.marks.all().forEach(check::checkPlaces);
        model.messages().values().forEach(message -> check.checkMessage(message, hasOwnEventStore));
        model.processManagers().forEach(check::checkManager);
        model.storedTypes().values().forEach(check::checkStored);
        check.marks.foreign().forEach(MarkCheck::checkForeign);
        check.problems.throwIfAny();
    }

    private void checkPlaces(MarkedType type) {
        for (Class<?> hidden : type.hiddenClasses()) {
            problems.add(
                    "The @PersonalData in " + hidden.getName() + " cannot be found in the JSON of " + nameOf(type)
                            + ", since that class is written by a serializer of its own, as an array, or as a map's key",
                    "Mark the component that holds it");
        }
        for (MarkedType.Place place : type.places()) {
            if (!place.mark().subject().isEmpty() && subjectOf(place).isEmpty()) {
                List<String> names = place.around().stream()
                        .flatMap(object -> object.list.stream())
                        .map(Layout.Member::name)
                        .toList();
                problems.add(
                        "The subject '" + place.mark().subject() + "' of @PersonalData "
                                + place.mark().name() + " is no component of " + nameOf(type),
                        names.isEmpty()
                                ? "Leave it out"
                                : "Name the component with the person's id; the nearest is "
                                        + NearestName.among(names, place.mark().subject()));
            }
            if (probed.add(
                    place.mark().name() + place.around().stream().findFirst().map(object -> object.type))) {
                checkReadBack(place);
            }
        }
    }

    private void checkReadBack(MarkedType.Place place) {
        ReadBackProbe.Finding finding = probe.of(place);
        if (finding.failure() == null) {
            return;
        }
        String reason = StorableText.printable(finding.failure().getOriginalMessage());
        if (finding.isCertain()) {
            problems.add(
                    "@PersonalData " + place.mark().name() + " could not be read back once it is erased: " + reason,
                    "Let the constructor accept the erased value, such as Erasure.ERASED, or check the value with a constraint on the command");
        } else {
            logger.warn(
                    "It is not known whether @PersonalData {} can be read back once it is erased, since a constructor refuses every"
                            + " sample ({}). An erasure leaves what it would make unreadable, and says so. Try one in a test.",
                    place.mark().name(),
                    reason);
        }
    }

    private void checkMessage(MessageType message, boolean hasOwnEventStore) {
        MarkedType marked = marks.messages().get(message.name());
        if (marked == null) {
            return;
        }
        if (message.kind() == MessageType.Kind.COMMAND) {
            marked.places().stream()
                    .filter(place ->
                            subjectOf(place).filter(Layout.Member::sensitive).isPresent())
                    .forEach(place -> problems.add(
                            "The subject of @PersonalData " + place.mark().name()
                                    + " is @Sensitive, so the log does not say whose it is",
                            "Name another subject, or take @Sensitive off it"));
        } else if (hasOwnEventStore && model.storedType(message.aggregate()).isEventSourced()) {
            problems.add(
                    message.type().getName()
                            + " has @PersonalData, which cannot be erased from the application's own EventStore",
                    "Keep personal data in a state-stored aggregate, or load this one from the message log");
        }
    }

    private void checkManager(ProcessManagerType manager) {
        if (LayoutReader.hasMark(manager.events().type())) {
            problems.add(
                    "@PersonalData in " + manager.events().type().getName()
                            + " would have no effect, since its fields are not stored",
                    "Move it to a component of the state, the S of its ProcessInstance<S>");
        }
        manager.steps().values().stream()
                .map(ProcessManagerType.Step::correlation)
                .filter(field -> LayoutReader.markOn(field) != null)
                .forEach(field -> problems.add(
                        manager.events().type().getName() + " is correlated by @PersonalData "
                                + LayoutReader.nameOf(field.getDeclaringClass(), field.getName())
                                + ", which would stay as its instance's id",
                        "Correlate by an id that says nothing about the person"));
    }

    private void checkStored(StoredType<?> type) {
        MessageType fact = model.facts().get(type.category());
        boolean hasMarkedEvents =
                marks.messages().values().stream().anyMatch(message -> type.equals(message.aggregate()));
        if (type.isAggregate() && LayoutReader.markOn(type.idField()) != null) {
            problems.add(
                    "The id of " + type.type().getName()
                            + " is @PersonalData, but an id is part of stream names, and is never erased",
                    "Give the aggregate an id that says nothing about the person");
        } else if (type.isEventSourced()
                && LayoutReader.holdsMarks(type.type())
                && !hasMarkedEventsOfItsOwn(type, fact)) {
            problems.add(
                    type.type().getName()
                            + " has @PersonalData, but it is stored as its events, and none of those has a mark",
                    "Mark the components of its events");
        } else if (fact != null && hasMarkedEvents && !marks.messages().containsKey(fact.name())) {
            logger.warn(
                    "Messages of {} have @PersonalData, and none of its fields has. Its fact events hold every field, so mark those that are personal.",
                    type.name());
        } else if (fact == null && !type.isEventSourced() && LayoutReader.hasMark(type.type())) {
            logger.warn("@PersonalData does not reach the table of {}. Clear its rows in an ErasureHook.", type.name());
        }
    }

    private boolean hasMarkedEventsOfItsOwn(StoredType<?> type, @Nullable MessageType fact) {
        return model.messages().values().stream()
                .anyMatch(message -> message.kind() == MessageType.Kind.EVENT
                        && !message.equals(fact)
                        && message.category().equals(type.category())
                        && marks.messages().containsKey(message.name()));
    }

    private static void checkForeign(String subscription, MarkedType message) {
        message.places().stream()
                .filter(place -> place.mark().subject().isEmpty())
                .forEach(place -> logger.warn(
                        "@PersonalData {} has no subject, so it is erased from the messages of {} only if their sender names its aggregate, as a"
                                + " Protean service does. Name the component with the person's id.",
                        place.mark().name(),
                        subscription));
    }

    /** It looks where {@link Redaction} does. */
    private static Optional<Layout.Member> subjectOf(MarkedType.Place place) {
        List<String> path = List.of(place.mark().subject().split("\\.", -1));
        Optional<Layout.Member> found = place.around().stream()
                .flatMap(object -> object.named(path.get(0)).stream())
                .findFirst();
        for (String name : path.subList(1, path.size())) {
            found = found.map(member -> Redaction.membersOf(member.layout())).flatMap(object -> object.named(name));
        }
        return found;
    }

    private static String nameOf(MarkedType type) {
        StoredType<?> aggregate = type.aggregate();
        return type.type.hasRawClass(Map.class) && aggregate != null
                ? "the facts of " + aggregate.name()
                : type.type.toCanonical();
    }
}
