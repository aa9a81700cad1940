package io.protean.internal.persistence.unitofwork;

import io.protean.AggregateRoot;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.Message;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.RaisedEvent;
import io.protean.internal.support.context.Tenants;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * The messages of one transaction, until they are appended. It also learns which message's handler changed which
 * aggregate, since neither a command nor a write says so.
 */
final class PendingMessages {
    private final UnitOfWorkServices services;
    private final List<Message> commands = new ArrayList<>(1);
    private final List<Message> events = new ArrayList<>();
    private final Map<String, List<AggregateRoot>> touchedByCause = new HashMap<>(4);
    private final IdentityHashMap<AggregateRoot, MessageContext> lastTouch = new IdentityHashMap<>(4);
    private UnaryOperator<Message> sourcedEvents = UnaryOperator.identity();

    PendingMessages(UnitOfWorkServices services) {
        this.services = services;
    }

    void passSourcedEventsThrough(UnaryOperator<Message> step) {
        sourcedEvents = step;
    }

    void addCommand(Message command) {
        commands.add(command);
    }

    Message addEvent(TrackedAggregate.WrittenEvent written) {
        touched(written.source(), written.event().context());
        services.missingIds().check(written);
        Message event =
                services.messages().event(written.event(), written.source(), written.version(), written.number());
        return add(event.streamVersion() < 0 ? event : sourcedEvents.apply(event));
    }

    Message addFact(TrackedAggregate tracked, UnaryOperator<Object> unwrap) {
        AggregateRoot root = tracked.root();
        MessageContext context = Optional.ofNullable(lastTouch.get(root))
                .or(() -> soleCommandFor(root)
                        .map(Message::metadata)
                        .map(command -> command.handlingContext(command.originStream())))
                .orElseGet(MessageContext::current);
        RaisedEvent fact = new RaisedEvent(tracked.nextFact(unwrap), context, RaisedEvent.nextTurn());
        return add(services.messages().fact(fact, root, tracked.version(), tracked.eventCount() + 1));
    }

    void touched(AggregateRoot root, MessageContext context) {
        lastTouch.put(root, context);
        if (context.causationId() != null) {
            touchedByCause
                    .computeIfAbsent(context.causationId(), first -> new ArrayList<>(2))
                    .add(root);
        }
    }

    boolean isEmpty() {
        return commands.isEmpty() && events.isEmpty();
    }

    /** Hands over all messages in the order in which they arose, each command with the aggregates that it changed. */
    List<Message> take(Collection<TrackedAggregate> aggregates) {
        for (TrackedAggregate tracked : aggregates) {
            if (tracked.writes() > 0 && !lastTouch.containsKey(tracked.root())) {
                soleCommandFor(tracked.root())
                        .ifPresent(command ->
                                touched(tracked.root(), command.metadata().handlingContext(null)));
            }
        }
        List<Message> all = new ArrayList<>(events);
        commands.forEach(command -> all.add(command.inHistoryOf(streamsTouchedBy(command))));
        all.sort(Comparator.comparingLong(Message::turn));
        commands.clear();
        events.clear();
        return all;
    }

    private Message add(Message event) {
        events.add(event);
        return event;
    }

    /** A change with neither an event nor an {@code add} is found at the commit, when no handler is running. */
    private Optional<Message> soleCommandFor(AggregateRoot root) {
        return commands.size() == 1 && commands.get(0).type().aggregate().isInstance(root)
                ? Optional.of(commands.get(0))
                : Optional.empty();
    }

    private List<String> streamsTouchedBy(Message command) {
        Set<String> streams = new LinkedHashSet<>();
        for (AggregateRoot root : touchedByCause.getOrDefault(command.metadata().id(), List.of())) {
            StoredType<?> type = services.model().storedType(root.getClass());
            streams.add(Tenants.qualify(type.tenantOf(root, command.metadata().tenant()), type.streamOf(root)));
        }
        return List.copyOf(streams);
    }
}
