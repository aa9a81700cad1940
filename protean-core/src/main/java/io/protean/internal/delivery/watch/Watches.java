package io.protean.internal.delivery.watch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.Projections;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.StoredType;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.context.Tenancy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Reads the notices of the projectors that have a listener on this replica, once for all of those. */
public final class Watches implements Loop.Step {

    private static final Duration POLL = Duration.ofMillis(100);

    private final NoticeStore store;
    private final boolean inline;
    private final Tenancy tenancy;
    private final Set<String> sharedCategories;
    private final Signal signal = new Signal();
    private final Map<String, Followed> followed = new ConcurrentHashMap<>();

    /** It keeps no thread for long, so it needs no shutdown. */
    private final Executor threads = Executors.newCachedThreadPool(call -> {
        Thread thread = new Thread(call, "protean-projection-listener");
        thread.setDaemon(true);
        return thread;
    });

    private static final class Followed {
        final Set<Listener> listeners = ConcurrentHashMap.newKeySet();
        NoticeStore.Head reached;

        Followed(NoticeStore.Head reached) {
            this.reached = reached;
        }
    }

    /** With inline events, a projector has no subscription, and runs on every replica. */
    public Watches(NoticeStore store, DomainModel model, boolean inline, Tenancy tenancy) {
        this.store = store;
        this.inline = inline;
        this.tenancy = tenancy;
        this.sharedCategories = model.storedTypes().values().stream()
                .filter(type -> type.isAggregate() && !type.isPerTenant())
                .map(StoredType::category)
                .collect(Collectors.toSet());
    }

    public Signal signal() {
        return signal;
    }

    public Projections.Watch open(List<String> subscriptions, Consumer<Projections.Change> code) {
        String tenant = tenancy.current();
        Listener listener = new Listener(
                requireNonNull(code, "listener"),
                tenant,
                source -> tenant == null
                        || source.tenant() == null
                        || tenant.equals(source.tenant())
                        || sharedCategories.contains(source.category()),
                threads);
        Projections.Watch watch = () -> {
            listener.close();
            subscriptions.forEach(subscription -> leave(subscription, listener));
        };
        try {
            subscriptions.forEach(subscription -> join(subscription, listener));
        } catch (RuntimeException failure) {
            watch.close();
            throw failure;
        }
        signal.raise();
        return watch;
    }

    @Override
    public Duration run() {
        followed.forEach(this::poll);
        return followed.isEmpty() ? Loop.UNTIL_SIGNALLED : POLL;
    }

    private void join(String subscription, Listener listener) {
        if (followed.computeIfPresent(subscription, (name, known) -> with(known, listener)) == null) {
            Followed first = new Followed(store.watch(subscription, inline));
            followed.compute(subscription, (name, known) -> with(requireNonNullElse(known, first), listener));
        }
    }

    private static Followed with(Followed projector, Listener listener) {
        projector.listeners.add(listener);
        return projector;
    }

    private void leave(String subscription, Listener listener) {
        followed.computeIfPresent(subscription, (name, projector) -> {
            projector.listeners.remove(listener);
            return projector.listeners.isEmpty() ? null : projector;
        });
    }

    private void poll(String subscription, Followed projector) {
        NoticeStore.Head before = projector.reached;
        NoticeStore.Head now = store.watch(subscription, inline);
        if (now.equals(before)) {
            return;
        }
        List<Notice> notices =
                now.last() > before.last() ? store.read(subscription, before.last(), now.last()) : List.of();
        boolean missed =
                notices.size() != now.last() - before.last() || !now.runners().equals(before.runners());
        Notice all = notices.stream().reduce(missed ? Notice.MISSED : Notice.NOTHING, Notice::plus);
        projector.listeners.forEach(listener -> listener.tell(all));
        projector.reached = now;
    }
}
