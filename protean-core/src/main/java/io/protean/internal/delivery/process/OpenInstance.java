package io.protean.internal.delivery.process;

import static java.util.Objects.requireNonNull;

import io.protean.ProcessInstance;
import io.protean.exception.ConfigurationException;
import io.protean.internal.model.ProcessManagerType;
import io.protean.internal.model.message.ExactJson;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** An instance during one step. */
final class OpenInstance implements ProcessInstance<Object> {
    private final ProcessManagerType manager;
    private final ProcessStore.Key key;
    private final ProcessServices services;
    private final UnitOfWork work;
    private final boolean isNew;
    private final Map<String, String> timeouts;
    private @Nullable Object state;
    private boolean ended;
    private boolean closed;

    /** The data of a stored timeout. */
    record Timeout(String process, String name) {}

    OpenInstance(
            ProcessManagerType manager,
            ProcessStore.Key key,
            ProcessStore.Stored stored,
            ProcessServices services,
            UnitOfWork work) {
        this.manager = manager;
        this.key = key;
        this.services = services;
        this.work = work;
        this.isNew = stored.status() == ProcessStore.Status.AWAITED;
        this.timeouts = new HashMap<>(stored.timeouts());
        this.state = stored.state() == null ? null : json().read(stored.state());
    }

    @Override
    public String id() {
        return key.id();
    }

    @Override
    public boolean isNew() {
        return isNew;
    }

    @Override
    public Object state() {
        if (state == null) {
            throw new IllegalStateException(
                    "This instance of " + name() + " has no state. Call setState in the step that starts it.");
        }
        return state;
    }

    @Override
    public void setState(Object state) {
        checkOpen();
        this.state = requireNonNull(state, "state");
    }

    @Override
    public void setTimeout(String name, Instant time) {
        cancelTimeout(name);
        String id = UUID.randomUUID().toString();
        byte[] body = services.messages()
                .timeout(id, manager.typeOfTimeout(name), key.manager() + "-" + key.id(), new Timeout(key.id(), name));
        services.scheduler().add(work, key.manager(), id, body, time);
        timeouts.put(name, id);
    }

    @Override
    public void setTimeout(String name, Duration delay) {
        setTimeout(name, services.scheduler().now().plus(delay));
    }

    @Override
    public void cancelTimeout(String name) {
        checkOpen();
        if (!manager.timeouts().containsKey(name) && !timeouts.containsKey(name)) {
            throw new ConfigurationException(name() + " has no timeout '" + StorableText.printable(name) + "', only "
                    + manager.timeouts().keySet() + ". Add an @OnTimeout method for it, or correct the name.");
        }
        String pending = timeouts.remove(name);
        if (pending != null) {
            services.scheduler().cancel(key.manager(), pending);
        }
    }

    @Override
    public void end() {
        checkOpen();
        ended = true;
    }

    /** Ends the step, and returns what is to be stored. */
    ProcessStore.Stored close() {
        if (ended) {
            List.copyOf(timeouts.keySet()).forEach(this::cancelTimeout);
        }
        closed = true;
        return ended
                ? new ProcessStore.Stored(ProcessStore.Status.ENDED, null, Map.of())
                : new ProcessStore.Stored(
                        ProcessStore.Status.RUNNING, state == null ? null : stateAsJson(state), Map.copyOf(timeouts));
    }

    private String stateAsJson(Object value) {
        return json().writeUnchanged(
                        value,
                        services.types(),
                        "The state of " + name() + " does not come back the same from JSON, so it cannot be stored.");
    }

    private ExactJson json() {
        return new ExactJson(services.mapper(), manager.stateType());
    }

    private void checkOpen() {
        if (closed) {
            throw new IllegalStateException(
                    "A step of " + name() + " has returned, so this change would be lost. Make it within the step.");
        }
    }

    private String name() {
        return manager.events().type().getName();
    }
}
