package io.protean.test;

import io.protean.AggregateRoot;
import io.protean.DomainRepository;
import io.protean.internal.delivery.subscription.Receiver;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.memory.InMemory;
import io.protean.internal.memory.MemoryStorage;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.Message;
import io.protean.internal.persistence.query.QueryResolver;
import io.protean.internal.runtime.WritePath;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.RaisedEvent;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.structure.DeepCopy;
import io.protean.internal.support.structure.RootState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Does the engine's work for a domain in memory, in the caller's thread and with no retries, so that a failure reaches it. */
final class Stepper {
    /** Far more than any real chain of messages, and few enough to stop a cycle within seconds. */
    private static final int MAX_STEPS = 20_000;

    private final InMemory domain;
    private final WritePath path;
    private final Map<String, Long> versions = new HashMap<>();
    private int delivered;

    Stepper(InMemory domain) {
        this.domain = domain;
        this.path = domain.runtime().path();
    }

    /** Commits events as if an aggregate had raised them. An event-sourced one does; any other is left as it is. */
    void publish(Object aggregateId, List<Object> events) {
        for (Object event : events) {
            StoredType<?> type = domain.model()
                    .storedType(domain.model()
                            .messageType(event, MessageType.Kind.EVENT)
                            .aggregate());
            path.transactions().run(work -> {
                if (type.isEventSourced()) {
                    raise(type, aggregateId, event);
                } else {
                    AggregateRoot standIn = (AggregateRoot) blank(type, aggregateId);
                    long version = versions.merge(type.streamOf(standIn), 1L, Long::sum) - 1;
                    domain.storage()
                            .log()
                            .append(List.of(path.messages().event(RaisedEvent.now(event), standIn, version, 1)));
                }
                return event;
            });
        }
    }

    /**
     * Delivers what has committed, and runs what is due up to a time, until nothing is left. Then it throws the first failure, if there was one.
     *
     * @param setClock is given the time of each scheduled message before that runs
     */
    void runUntil(Instant time, Consumer<Instant> setClock) {
        List<Throwable> failures = new ArrayList<>();
        for (int step = 0; step < MAX_STEPS; step++) {
            List<Message> fresh = domain.storage().messagesFrom(delivered);
            if (!fresh.isEmpty()) {
                delivered++;
                if (fresh.get(0).isForSubscriptions()) {
                    domain.runtime().engine().declared().stream()
                            .filter(each -> !each.streams().isEmpty())
                            .forEach(each -> deliver(fresh.get(0).body(), each, failures));
                }
                continue;
            }
            MemoryStorage.Due due = domain.storage().takeFirstDue(time).orElse(null);
            if (due == null) {
                if (!failures.isEmpty()) {
                    throw Reflection.rethrow(failures.get(0));
                }
                return;
            }
            setClock.accept(due.time());
            domain.runtime().engine().declared().stream()
                    .filter(each -> each.name().equals(due.subscription()))
                    .forEach(each -> deliver(due.message().body(), each, failures));
        }
        throw new IllegalStateException(
                "Handlers were still causing messages after " + MAX_STEPS + " of them. Break the cycle.");
    }

    private void deliver(byte[] body, Subscription subscription, List<Throwable> failures) {
        try {
            Envelope message = subscription.receiver().open(body, "");
            if (subscription.receiver().interestIn(message.metadata()) == Receiver.Interest.HANDLES) {
                try (var tenant = MessageContext.NOBODY
                        .withTenant(message.metadata().tenant())
                        .enter()) {
                    path.transactions().run(work -> {
                        subscription.receiver().receive(message);
                        return message;
                    });
                }
            }
        } catch (Exception failure) {
            failures.add(failure);
        }
    }

    private <T> void raise(StoredType<T> type, Object id, Object event) {
        DomainRepository<T> repository = path.repositoryFor(type.type());
        T aggregate = repository.findById(id).orElseGet(() -> blank(type, id));
        RootState.raise((AggregateRoot) aggregate, event);
        repository.add(aggregate);
    }

    private static <T> T blank(StoredType<T> type, Object id) {
        T aggregate = type.type().cast(DeepCopy.blank(type.type()));
        Reflection.write(type.idField(), aggregate, new QueryResolver(type).id(id));
        return aggregate;
    }
}
