package io.protean.internal.model;

import io.protean.exception.ConfigurationException;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The checked elements of a domain. It is built once, and everything at run time is a map lookup.
 * @param elements the classes that it was read from, by name
 *
 * @param readableTypes today's type for each type string, those that upcasters start from included
 * @param upcasters by the type string that they take
 * @param splits by each type string that leads to one, directly or through upcasters
 * @param facts the types of the fact events, by stream category
 */
public record DomainModel(
        String declaredName,
        DomainName name,
        List<Class<?>> elements,
        Map<Class<?>, StoredType<?>> storedTypes,
        Map<Class<?>, MessageType> messages,
        Map<String, MessageType> readableTypes,
        Map<String, UpcasterType> upcasters,
        Map<String, Split> splits,
        Map<String, MessageType> facts,
        Map<Class<?>, HandlerMethod> commandHandlers,
        Map<Class<?>, QueryMethod> queryHandlers,
        List<EventHandlerType> eventHandlers,
        List<ProcessManagerType> processManagers,
        List<SubscriberType> subscribers) {

    private static final String HOW_TO_REGISTER =
            "keep it under the application's package or protean.domain.packages, or register it with MemoryDomain";

    /** Reads the given classes and those that they lead to. The model is usable only if no problem was added. */
    public static DomainModel read(String domainName, Collection<Class<?>> elements, Problems problems) {
        return new ModelReader(domainName, problems).read(elements);
    }

    @SuppressWarnings("unchecked")
    public <T> StoredType<T> storedType(Class<T> type) {
        StoredType<?> stored = storedTypes.get(type);
        if (stored == null) {
            throw new ConfigurationException(type.getName() + " is no aggregate or projection of this domain. Let it"
                    + " extend AggregateRoot or mark it @Projection, and " + HOW_TO_REGISTER + ".");
        }
        return (StoredType<T>) stored;
    }

    /** Returns the most general stored type in a class's hierarchy, all of which shares one range of ids. */
    public StoredType<?> hierarchyOf(Class<?> type) {
        Class<?> top = type;
        for (Class<?> parent = type.getSuperclass(); parent != null; parent = parent.getSuperclass()) {
            if (storedTypes.containsKey(parent)) {
                top = parent;
            }
        }
        return storedType(top);
    }

    public MessageType messageType(Object message, MessageType.Kind kind) {
        MessageType type = messages.get(message.getClass());
        if (type == null || type.kind() != kind) {
            String expected = kind == MessageType.Kind.COMMAND ? "@Command" : "@Event";
            throw new ConfigurationException(message.getClass().getName() + " is no " + expected
                    + " of this domain. Mark it " + expected + ", and " + HOW_TO_REGISTER + ".");
        }
        return type;
    }

    public QueryMethod queryHandler(Object query) {
        QueryMethod handler = queryHandlers.get(query.getClass());
        if (handler == null) {
            throw new ConfigurationException(query.getClass().getName()
                    + (ElementKind.QUERY.matches(query.getClass())
                            ? " has no handler. Add a @Handle method for it to a @QueryHandler class."
                            : " is no @DomainQuery. Mark the record so or, if it is a command, send it with process."));
        }
        return handler;
    }

    /** Event handlers, projectors and process managers: all that take the domain's own events. */
    public List<EventHandlerType> eventConsumers() {
        return Stream.concat(eventHandlers.stream(), processManagers.stream().map(ProcessManagerType::events))
                .toList();
    }

    /** The projectors that are tied to this one by projections that they share, itself included. They can only be rebuilt together. */
    public List<EventHandlerType> projectorsSharingWith(EventHandlerType projector) {
        List<EventHandlerType> group = List.of(projector);
        for (int size = 0; size < group.size(); ) {
            size = group.size();
            List<Class<?>> written = group.stream()
                    .flatMap(member -> member.projections().stream())
                    .toList();
            group = eventHandlers.stream()
                    .filter(other -> other.equals(projector) || !Collections.disjoint(other.projections(), written))
                    .toList();
        }
        return group;
    }

    /** The type strings that are read as one of these records. */
    public Set<String> typeStringsOf(Collection<Class<?>> records) {
        Stream<String> upcast = readableTypes.entrySet().stream()
                .filter(readable -> records.contains(readable.getValue().type()))
                .map(Map.Entry::getKey);
        Stream<String> split = splits.entrySet().stream()
                .filter(stored ->
                        stored.getValue().into().stream().map(MessageType::type).anyMatch(records::contains))
                .map(Map.Entry::getKey);
        return Stream.concat(upcast, split).collect(Collectors.toUnmodifiableSet());
    }

    /** The class behind each subscription, by its name. */
    public Map<String, Class<?>> handlersBySubscription() {
        Map<String, Class<?>> handlers = new LinkedHashMap<>();
        eventConsumers().forEach(handler -> handlers.put(handler.subscription(), handler.type()));
        subscribers.forEach(subscriber -> handlers.put(subscriber.subscription(), subscriber.type()));
        return handlers;
    }

    /** Checks a gateway that was not among the elements. */
    public void checkGateway(Class<?> gateway) {
        Problems problems = new Problems();
        new GatewayCheck(messages::get, commandHandlers, problems).check(gateway);
        problems.throwIfAny();
    }

    /** The stream categories that have an event which goes to the external brokers. */
    public List<String> publishedCategories() {
        return Stream.concat(messages.values().stream(), facts.values().stream())
                .filter(MessageType::published)
                .map(MessageType::category)
                .distinct()
                .sorted()
                .toList();
    }

    public boolean subscribesTo(String broker) {
        return subscribers.stream()
                .anyMatch(subscriber -> subscriber.declared().broker().equals(broker));
    }
}
