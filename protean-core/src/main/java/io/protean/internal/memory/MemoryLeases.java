package io.protean.internal.memory;

import io.protean.internal.subscription.Lease;
import io.protean.internal.subscription.LeaseStatus;
import io.protean.internal.subscription.Leases;
import io.protean.internal.subscription.Subscription;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Leases for a single process, which gets all of them. */
final class MemoryLeases implements Leases {

    private final MemoryOutbox outbox;
    private final MemoryInbox inbox;
    private final List<String> subscriptions = new ArrayList<>();

    MemoryLeases(MemoryOutbox outbox, MemoryInbox inbox) {
        this.outbox = outbox;
        this.inbox = inbox;
    }

    @Override
    public void register(List<Subscription> declared) {
        for (Subscription subscription : declared) {
            subscriptions.add(subscription.name());
            outbox.subscribe(subscription.name(), subscription.categories());
        }
    }

    @Override
    public List<LeaseStatus> heartbeat(
            String replica, List<Subscription> declared, boolean candidate, Duration timeToLive) {
        return IntStream.range(0, subscriptions.size())
                .mapToObj(id -> new LeaseStatus(
                        id,
                        0,
                        subscriptions.get(id),
                        replica,
                        List.of(replica),
                        outbox.feedsOf(subscriptions.get(id)).size(),
                        !inbox.holdsNothing()))
                .toList();
    }

    @Override
    public Optional<Lease> acquire(int leaseId, String replica) {
        String subscription = subscriptions.get(leaseId);
        return Optional.of(new Lease(leaseId, 0, subscription, false, outbox.feedsOf(subscription)));
    }

    @Override
    public void release(Lease lease) {
        // Nobody else could take it.
    }

    @Override
    public void leave(String replica) {
        // Nobody else is waiting.
    }
}
