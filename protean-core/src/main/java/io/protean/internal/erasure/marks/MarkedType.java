package io.protean.internal.erasure.marks;

import static java.util.Objects.requireNonNull;

import io.protean.internal.model.StoredType;
import io.protean.internal.support.context.Tenants;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;

/** A type of stored JSON that has personal data in it: a message's content, a command's result or a process's state. */
public final class MarkedType {

    final Layout layout;
    final JavaType type;
    private final @Nullable StoredType<?> aggregate;
    private final Survey survey = new Survey();

    /** A mark, with the objects around it, innermost first. */
    record Place(Layout.Marked mark, List<Layout.Members> around) {}

    MarkedType(Layout layout, JavaType type, @Nullable StoredType<?> aggregate) {
        this.layout = layout;
        this.type = type;
        this.aggregate = aggregate;
        survey.walk(layout, List.of(), false);
    }

    public JavaType type() {
        return type;
    }

    /** The aggregate that is its default subject, if there is one. */
    public @Nullable StoredType<?> aggregate() {
        return aggregate;
    }

    /** Whether all tenants have its aggregate in common. */
    public boolean isOfSharedAggregate() {
        return aggregate != null && !aggregate.isPerTenant();
    }

    /** Returns an equal document if nothing of those subjects is left in it. */
    public JsonNode erase(JsonNode json, Predicate<String> isSubject, BooleanSupplier isOfDefaultSubject) {
        return new Redaction(isSubject, isOfDefaultSubject, true).apply(layout, json);
    }

    /** Leaves out, at any depth, what the type has no component for. */
    public JsonNode withKnownKeys(JsonNode json) {
        return new Redaction(nobody -> false, () -> false, false).apply(layout, json);
    }

    /**
     * Returns the ids of the aggregates that a command or a result is about. No annotation says so, and a command that is still
     * scheduled has changed none. So a component that is named like the aggregate's id counts too, and with nothing else to go by,
     * any text does that is not itself personal.
     *
     * @param histories the streams of the aggregates that the command has changed
     */
    public List<String> aggregateIdsOf(JsonNode json, List<String> histories) {
        StoredType<?> own = requireNonNull(aggregate);
        List<String> ids = histories.stream()
                .filter(stream -> Tenants.categoryOf(stream).equals(own.category()))
                .map(stream ->
                        Tenants.unqualified(stream).substring(own.category().length() + 1))
                .collect(Collectors.toCollection(ArrayList::new));
        Layout.Members object = Redaction.membersOf(layout);
        if (object == null) {
            return ids;
        }
        Predicate<Layout.Member> isId = member -> isNamedLikeId(member.name(), own);
        if (object.list.stream().anyMatch(isId)) {
            ids.addAll(Redaction.idsIn(object, json, isId));
        } else if (ids.isEmpty()) {
            Redaction.idsIn(object, json, member -> !(member.layout() instanceof Layout.Marked)).stream()
                    .filter(id -> !id.matches("-?\\d+"))
                    .forEach(ids::add);
        }
        return ids;
    }

    static boolean isNamedLikeId(String name, StoredType<?> aggregate) {
        return Stream.of("id", aggregate.idField().getName(), aggregate.name() + "Id")
                .anyMatch(name::equalsIgnoreCase);
    }

    /** Every mark, once for each object that holds its own. */
    List<Place> places() {
        return survey.places;
    }

    /** The classes whose marks cannot be found, and that are not within a marked value. */
    Set<Class<?>> hiddenClasses() {
        return survey.hidden;
    }

    /** A walk through a layout. Types that hold each other have a factorial number of paths, so it takes each step only once. */
    private static final class Survey {
        final List<Place> places = new ArrayList<>();
        final Set<Class<?>> hidden = new LinkedHashSet<>();
        private final Set<Step> taken = new HashSet<>();

        private record Step(Layout.@Nullable Members from, Layout.Members to, boolean isMarked) {}

        void walk(Layout layout, List<Layout.Members> around, boolean isMarked) {
            if (layout instanceof Layout.Marked mark) {
                places.add(new Place(mark, around));
                walk(mark.content(), around, true);
            } else if (layout instanceof Layout.Elements elements) {
                walk(elements.content(), around, isMarked);
            } else if (layout instanceof Layout.Variants variants) {
                variants.byId().values().forEach(variant -> walk(variant, around, isMarked));
            } else if (layout instanceof Layout.Members object
                    && !around.contains(object)
                    && taken.add(new Step(around.isEmpty() ? null : around.get(0), object, isMarked))) {
                List<Layout.Members> inside =
                        Stream.concat(Stream.of(object), around.stream()).toList();
                object.list.forEach(member -> walk(member.layout(), inside, isMarked));
            } else if (layout instanceof Layout.Value value && value.hides() != null && !isMarked) {
                hidden.add(value.hides());
            }
        }
    }
}
