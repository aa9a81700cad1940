package io.protean.internal.model.roundtrip;

import static java.util.Objects.requireNonNull;

import io.protean.AggregateRoot;
import io.protean.internal.memory.InMemory;
import io.protean.internal.model.Problems;
import io.protean.internal.model.message.Extensions;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.PayloadReader;
import io.protean.internal.persistence.provider.DatabaseSetup;
import jakarta.persistence.Id;
import java.time.Clock;
import java.util.Collection;
import java.util.List;
import java.util.UUID;

/** Takes events through a commit in memory, and reads them from the log as a subscription or a load does. */
public final class Trips implements AutoCloseable {

    /** Raises any event. */
    public static class Source extends AggregateRoot {
        @Id
        UUID id = UUID.randomUUID();

        Source(Object event) {
            raise(event);
        }
    }

    private final InMemory domain;
    private final PayloadReader reader;

    Trips(Collection<Class<?>> events) {
        InMemory.Options options = new InMemory.Options(
                false, Clock.systemUTC(), DatabaseSetup.ALL_IN_MEMORY, null, Extensions.NONE, List.of());
        domain = InMemory.create("trips", events, options, new Problems());
        reader = new PayloadReader(
                domain.model(), MessageMappers.create(mapper -> {}), (upcaster, method, data) -> data);
    }

    static Object of(Object event) {
        return of(event, () -> {});
    }

    static Object of(Object event, Runnable beforeCommit) {
        try (Trips trips = new Trips(List.of(event.getClass()))) {
            return trips.take(event, beforeCommit);
        }
    }

    Object take(Object event, Runnable beforeCommit) {
        Source source = new Source(event);
        beforeCommit.run();
        domain.runtime().repositoryFor(Source.class).add(source);
        return requireNonNull(
                reader.payloadOf(reader.open(stored().get(stored().size() - 1).body(), "")));
    }

    List<Message> stored() {
        return domain.storage().messages();
    }

    @Override
    public void close() {
        domain.runtime().close();
    }
}
