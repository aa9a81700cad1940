package io.protean.test;

import io.protean.CommandOptions;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.MessageInterceptor;
import io.protean.MetadataEnricher;
import io.protean.TenantResolver;
import io.protean.internal.memory.InMemory;
import io.protean.internal.memory.MemoryStorage;
import io.protean.internal.model.Problems;
import io.protean.internal.model.message.Extensions;
import io.protean.internal.persistence.provider.DatabaseSetup;
import io.protean.internal.support.context.Identities;
import io.protean.internal.support.context.Tenancy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tests handlers, aggregates, projectors and process managers as given, when and then, with no Spring, server or thread.
 *
 * <p>Each step runs on the real unit of work, in memory, and returns when all that it causes has been handled. Events
 * are handled after their commit, as in production, but with no retries: a handler's failure is the step's. Use one
 * fixture for each test. It holds nothing that needs closing.
 */
public final class DomainFixture {
    private final List<Class<?>> classes;
    private final List<Object> collaborators = new ArrayList<>();
    private final TestClock clock = TestClock.at(Instant.parse("2030-01-01T00:00:00Z"));
    private @Nullable Running running;

    private record Running(InMemory domain, Stepper stepper, Injector injector) {}

    private DomainFixture(List<Class<?>> classes) {
        this.classes = classes;
    }

    /**
     * Names the handlers under test, and any aggregate, projection or event that they do not lead to. Their constructors
     * get repositories, gateways, domain services, the {@code Domain}, the {@code History} and the fixture's {@code Clock}.
     */
    public static DomainFixture of(Class<?>... elements) {
        return new DomainFixture(List.of(elements));
    }

    /** Supplies, by their types, whatever else the constructors need, or handlers that are already built. It also takes interceptors and
     * enrichers, in their order, and a {@code TenantResolver}. It comes first. */
    public DomainFixture with(Object... objects) {
        if (running != null) {
            throw new IllegalStateException(
                    "The fixture has built its handlers. Call with(...) before any other method.");
        }
        if (Stream.of(objects).anyMatch(DomainRepository.class::isInstance)) {
            throw new IllegalArgumentException("The fixture has its own repositories. Fill them with givenState(...).");
        }
        collaborators.addAll(List.of(objects));
        return this;
    }

    /** Has these commands handled. */
    public DomainFixture given(Object... commands) {
        Stream.of(commands).forEach(command -> settled(() -> domain().process(command)));
        return this;
    }

    /** Stores aggregates or projections. Events that they have raised are handled. */
    public DomainFixture givenState(Object... objects) {
        Stream.of(objects).forEach(object -> settled(() -> add(object)));
        return this;
    }

    /**
     * Has these events of one aggregate handled. They become the past of an event-sourced aggregate, and leave a
     * state-stored one as it is.
     */
    public DomainFixture givenEvents(Object aggregateId, Object... events) {
        settled(() -> publish(aggregateId, events));
        return this;
    }

    /** Sends a command. What it throws is kept for the outcome, so follow this with at least one {@code then}. */
    public Outcome when(Object command) {
        return when(command, CommandOptions.defaults());
    }

    /** As {@link #when(Object)}, with an actor, for example. */
    public Outcome when(Object command, CommandOptions options) {
        return observe(() -> domain().process(command, options), command);
    }

    /** As {@link #givenEvents}. The outcome has what the events caused, and not themselves. */
    public Outcome whenEvents(Object aggregateId, Object... events) {
        publish(aggregateId, events);
        return observe(() -> null, null);
    }

    /** Moves the clock on, and runs each timeout and scheduled command on the way at its own time. */
    public Outcome whenTimePasses(Duration time) {
        Instant end = clock.instant().plus(time);
        Outcome outcome = observe(
                () -> {
                    running().stepper().runUntil(end, clock::advanceTo);
                    return null;
                },
                null);
        clock.advanceTo(end);
        return outcome;
    }

    /** The clock of the domain and its handlers. It starts at the beginning of 2030. */
    public TestClock clock() {
        return clock;
    }

    /** For queries and repositories. What is written through it is handled with the next step. */
    public Domain domain() {
        return running().domain().runtime();
    }

    /** Returns a handler, a service, a gateway or a repository interface, as a constructor would get it. */
    public <T> T get(Class<T> type) {
        return type.cast(running().injector().instanceOf(type));
    }

    private Outcome observe(Supplier<@Nullable Object> step, @Nullable Object sent) {
        MemoryStorage storage = running().domain().storage();
        int before = storage.messages().size();
        Object result = null;
        Throwable failure = null;
        try {
            result = settled(step);
        } catch (Exception thrown) {
            failure = thrown;
        }
        return new Outcome(this, storage.messagesFrom(before), sent, result, failure);
    }

    private @Nullable Object settled(Supplier<@Nullable Object> step) {
        Object result = step.get();
        running().stepper().runUntil(clock.instant(), clock::advanceTo);
        return result;
    }

    private Object publish(Object aggregateId, Object... events) {
        running().stepper().publish(aggregateId, List.of(events));
        return aggregateId;
    }

    @SuppressWarnings("unchecked")
    private <T> T add(T object) {
        domain().repositoryFor((Class<T>) object.getClass()).add(object);
        return object;
    }

    private Extensions extensions() {
        List<TenantResolver> resolvers = collaborators(TenantResolver.class);
        return new Extensions(
                resolvers.isEmpty() ? Tenancy.OPTIONAL : new Tenancy(resolvers.get(0)::resolveTenant, false),
                Identities.NONE,
                () -> collaborators(MetadataEnricher.class),
                () -> collaborators(MessageInterceptor.class));
    }

    private <T> List<T> collaborators(Class<T> type) {
        return collaborators.stream().filter(type::isInstance).map(type::cast).toList();
    }

    private Running running() {
        if (running == null) {
            Set<Class<?>> elements = Injector.elementsFrom(classes, collaborators);
            InMemory domain = InMemory.create(
                    "fixture",
                    MentionedEvents.addTo(elements),
                    new InMemory.Options(false, clock, DatabaseSetup.ALL_IN_MEMORY, null, extensions(), List.of()),
                    new Problems());
            Injector injector = new Injector(domain, collaborators, clock);
            elements.stream()
                    .filter(Injector::isBuilt)
                    .forEach(type -> domain.handlers().put(type, injector.instanceOf(type)));
            running = new Running(domain, new Stepper(domain), injector);
        }
        return running;
    }
}
