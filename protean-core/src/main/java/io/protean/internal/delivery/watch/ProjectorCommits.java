package io.protean.internal.delivery.watch;

import io.protean.Projections;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.Signal;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Collects what this replica's projectors commit, and passes it on if somebody listens. It asks that only after the commit,
 * so a listener that came later has seen the commit in its first read. With no commit it makes no query.
 */
public final class ProjectorCommits implements Loop.Step {

    private static final Duration REST_WHILE_WATCHED = Duration.ofMillis(50);
    private static final Duration REST_WHILE_UNWATCHED = Duration.ofSeconds(1);

    private final NoticeStore store;
    private final Supplier<@Nullable UnitOfWork> transaction;
    private final Map<Class<?>, String> subscriptions;
    private final Signal signal = new Signal();
    private Map<String, Commits> collected = new HashMap<>();

    private static final class Commits {
        final Map<String, MessageMetadata> byStream = new HashMap<>();
        boolean inDoubt;

        Notice asNotice() {
            Set<Projections.Source> aggregates = new HashSet<>();
            boolean unnamed = false;
            for (MessageMetadata event : byStream.values()) {
                String id = event.aggregateId();
                unnamed |= id == null;
                if (id != null) {
                    // Another sender's stream may have any characters.
                    aggregates.add(new Notice.Aggregate(
                            StorableText.storable(Tenants.categoryOf(event.stream())),
                            StorableText.storable(id),
                            event.tenant()));
                }
            }
            return new Notice(aggregates, inDoubt || unnamed);
        }
    }

    public ProjectorCommits(DomainModel model, NoticeStore store, Supplier<@Nullable UnitOfWork> transaction) {
        this.transaction = transaction;
        this.store = store;
        this.subscriptions = model.eventHandlers().stream()
                .filter(EventHandlerType::projector)
                .collect(Collectors.toMap(EventHandlerType::type, EventHandlerType::subscription));
    }

    public boolean hasProjectors() {
        return !subscriptions.isEmpty();
    }

    public Signal signal() {
        return signal;
    }

    /** Notes an event once the transaction has committed, if the handler is a projector. */
    public void handled(Class<?> handler, MessageMetadata event) {
        String subscription = subscriptions.get(handler);
        UnitOfWork work = subscription == null ? null : transaction.get();
        if (subscription != null && work != null) {
            work.hooks().whenOver((committed, commitFailure) -> {
                // A commit that has failed may only have lost its answer.
                if (committed || commitFailure != null) {
                    collect(subscription, committed ? event : null);
                }
            });
        }
    }

    @Override
    public Duration run() throws InterruptedException {
        Map<String, Commits> taken = take();
        if (taken.isEmpty()) {
            return Loop.UNTIL_SIGNALLED;
        }
        Set<String> watched;
        try {
            watched = store.watched();
            taken.keySet().retainAll(watched);
            taken.forEach((subscription, commits) -> store.add(subscription, commits.asNotice()));
        } catch (RuntimeException failure) {
            taken.keySet().forEach(subscription -> collect(subscription, null));
            throw failure;
        }
        // Deaf to signals, which every commit raises.
        Thread.sleep((watched.isEmpty() ? REST_WHILE_UNWATCHED : REST_WHILE_WATCHED).toMillis());
        return Duration.ZERO;
    }

    /** A null stands for anything. */
    private synchronized void collect(String subscription, @Nullable MessageMetadata event) {
        Commits commits = collected.computeIfAbsent(subscription, first -> new Commits());
        if (event != null && commits.byStream.size() < Notice.MOST_AGGREGATES) {
            commits.byStream.put(event.storedStream(), event);
        } else {
            commits.inDoubt = true;
        }
        signal.raise();
    }

    private synchronized Map<String, Commits> take() {
        Map<String, Commits> taken = collected;
        collected = new HashMap<>();
        return taken;
    }
}
