package io.protean.internal.persistence.unitofwork;

import io.protean.internal.model.DomainModel;
import io.protean.internal.model.StoredType;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.structure.Shape;
import jakarta.persistence.GeneratedValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Warns of an event that was raised before the id that it should hold had been generated. It goes by the names and types of
 * the event's components, which is a guess, so it refuses nothing, and warns once for each type of event.
 */
final class MissingIdWarning {

    private static final String REMEDY = "The event holds no id, probably because the id had not been generated yet."
            + " Raise the event after add or save, or assign the id in the constructor."
            + " A handler finds the aggregate's id in Metadata.aggregateId().";

    private final DomainModel model;
    private final Map<Class<?>, List<Candidate>> candidatesByEvent = new ConcurrentHashMap<>();

    /**
     * A component that may be meant for such an id.
     *
     * @param named whether its name says so; otherwise only its type is that of the root's generated id
     */
    private record Candidate(Shape.Part component, boolean named) {}

    MissingIdWarning(DomainModel model) {
        this.model = model;
    }

    void check(TrackedAggregate.WrittenEvent written) {
        Object event = written.event().payload();
        StoredType<?> aggregate = model.storedType(written.source().getClass());
        for (Candidate candidate : candidatesByEvent.computeIfAbsent(event.getClass(), type -> find(type, aggregate))) {
            if (isBlank(candidate.component().valueIn(event))
                    && (candidate.named()
                            || (written.version() == 0 && !holds(event, aggregate.idOf(written.source()))))) {
                candidatesByEvent.put(event.getClass(), List.of());
                Channel.UNIT_OF_WORK
                        .warn("uow.event_without_id")
                        .with("event_class", event.getClass().getName())
                        .with("component", candidate.component().name())
                        .with("remedy", REMEDY)
                        .log();
                return;
            }
        }
    }

    private static List<Candidate> find(Class<?> event, StoredType<?> aggregate) {
        List<String> owners = Shape.reachableFrom(aggregate.type()).stream()
                .filter(type -> type == aggregate.type() || hasGeneratedId(type))
                .map(type -> type.getSimpleName().toLowerCase(Locale.ROOT) + "id")
                .toList();
        Class<?> idType = Reflection.boxed(aggregate.idField().getType());
        List<Candidate> candidates = new ArrayList<>();
        for (Shape.Part component : Shape.of(event).parts()) {
            String name = component.name().toLowerCase(Locale.ROOT);
            boolean named = name.endsWith("id") && owners.stream().anyMatch(owner -> owner.endsWith(name));
            if (named || (hasGeneratedId(aggregate.type()) && component.field().getType() == idType)) {
                candidates.add(new Candidate(component, named));
            }
        }
        return List.copyOf(candidates);
    }

    private static boolean hasGeneratedId(Class<?> type) {
        return Shape.of(type).parts().stream().anyMatch(part -> part.field().isAnnotationPresent(GeneratedValue.class));
    }

    private static boolean holds(Object event, @Nullable Object id) {
        return Shape.of(event.getClass()).parts().stream().anyMatch(part -> Objects.equals(part.valueIn(event), id));
    }

    /** What an id that is not there yet turns into: null, a primitive's zero, null as text, or a typed id around those. */
    private static boolean isBlank(@Nullable Object value) {
        if (value instanceof Record) {
            return Shape.of(value.getClass()).parts().stream().allMatch(part -> isBlank(part.valueIn(value)));
        }
        return value == null || value.equals(0L) || value.equals(0) || value.equals("null");
    }
}
