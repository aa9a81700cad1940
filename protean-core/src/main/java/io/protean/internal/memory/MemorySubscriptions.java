package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.coordination.LeaseStatus;
import io.protean.internal.delivery.coordination.Leases;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.inbox.Replay;
import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.subscription.Deployment;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.delivery.subscription.SubscriptionRegistry;
import io.protean.internal.model.options.SubscriptionSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

/** The subscription registry and the leases of a single process, which has every subscription whole, in one deployment. */
final class MemorySubscriptions implements SubscriptionRegistry, Leases {

    private final MemoryOutbox outbox;
    private final MemoryInbox inbox;
    private final Replays replays;
    private final MemoryHalts halts;
    private final Map<String, SubscriptionSettings> settings = new ConcurrentHashMap<>();
    private final List<String> names = new CopyOnWriteArrayList<>();

    private volatile String owner = "";

    MemorySubscriptions(MemoryOutbox outbox, MemoryInbox inbox, Replays replays, MemoryHalts halts) {
        this.halts = halts;
        this.replays = replays;
        this.outbox = outbox;
        this.inbox = inbox;
    }

    @Override
    public void register(List<Subscription> declared, boolean serving) {
        for (Subscription subscription : declared) {
            names.add(subscription.name());
            settings.put(subscription.name(), subscription.settings());
            halts.register(subscription.name());
            outbox.subscribe(subscription);
        }
    }

    @Override
    public List<Deployment> otherDeployments(Subscription subscription) {
        return List.of();
    }

    @Override
    public void forgetDeployments(Duration unseen) {
        // There is only this one.
    }

    @Override
    public List<String> unclaimed() {
        return List.of();
    }

    @Override
    public List<Feed> feedsOf(String subscription) {
        return outbox.feedsOf(subscription);
    }

    @Override
    public long drop(String subscription) {
        throw new IllegalStateException("No subscription outlives its handler in memory");
    }

    @Override
    public List<LeaseStatus> heartbeat(
            String replica,
            List<Subscription> declared,
            List<Subscription> cutOff,
            boolean candidate,
            Duration timeToLive) {
        owner = candidate ? replica : "";
        return IntStream.range(0, names.size())
                .mapToObj(id -> new LeaseStatus(
                        id,
                        inbox.epochOf(names.get(id)),
                        names.get(id),
                        replica,
                        List.of(replica),
                        feedsOf(names.get(id)).size(),
                        !inbox.holdsOnlyWhatIsNotYetDue(),
                        false,
                        halts.isPaused(names.get(id))))
                .toList();
    }

    @Override
    public Optional<Lease> acquire(int leaseId, String replica) {
        String name = names.get(leaseId);
        // The epoch comes first, so that a rebuild that starts in between makes the lease invalid.
        long epoch = inbox.epochOf(name);
        Replay replay = replays.find(name).filter(last -> !last.finished()).orElse(null);
        return Optional.of(new Lease(leaseId, epoch, name, 0, 1, false, feedsOf(name), replay));
    }

    @Override
    public void repartition(String subscription, String replica) {
        throw new IllegalStateException("One process has nothing to divide up");
    }

    @Override
    public void release(int leaseId, long epoch) {
        // Nobody else could take it.
    }

    @Override
    public void leave(String replica) {
        // Nobody else is waiting.
    }

    SubscriptionSettings settingsOf(String subscription) {
        return requireNonNull(settings.get(subscription));
    }

    /** The replica that runs them all, or empty text. */
    String owner() {
        return owner;
    }
}
