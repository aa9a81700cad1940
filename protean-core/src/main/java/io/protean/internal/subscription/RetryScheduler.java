package io.protean.internal.subscription;

import static java.util.Objects.requireNonNull;

import io.protean.internal.loop.Loop;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Queues held messages when they are due, a bounded number at a time. */
final class RetryScheduler implements Loop.Step {

    private final Tenure tenure;
    private final Map<Integer, Feed> feeds;
    private final Set<Long> queued = ConcurrentHashMap.newKeySet();

    RetryScheduler(Tenure tenure) {
        this.tenure = tenure;
        this.feeds = tenure.lease().feeds().stream().collect(Collectors.toMap(Feed::id, feed -> feed));
    }

    @Override
    public Duration run() {
        // Copied before the query, which must not return a message as it was before an attempt that just ended.
        Set<Long> except = new HashSet<>(queued);
        int room = tenure.subscription().settings().window() - except.size();
        if (room <= 0) {
            return Loop.UNTIL_SIGNALLED;
        }
        Inbox inbox = tenure.services().inbox();
        Instant now = tenure.services().clock().instant();
        List<HeldMessage> due = inbox.due(tenure.lease(), now, except, room);
        if (due.isEmpty()) {
            return inbox.nextDue(tenure.lease(), except)
                    .map(next -> next.isAfter(now) ? Duration.between(now, next) : Duration.ZERO)
                    .orElse(Loop.UNTIL_SIGNALLED);
        }
        Triage triage = new Triage(tenure);
        List<Delivery> deliveries =
                due.stream().map(held -> toDelivery(held, triage)).toList();
        due.forEach(held -> queued.add(held.id()));
        tenure.queue().addAll(deliveries);
        return Duration.ZERO;
    }

    private Delivery toDelivery(HeldMessage held, Triage triage) {
        Delivery delivery = Delivery.fromHeld(
                requireNonNull(feeds.get(held.feedId())),
                held,
                tenure.subscription().receiver());
        delivery.triage(triage.of(delivery));
        delivery.whenDone(() -> {
            queued.remove(held.id());
            tenure.retriesChanged().raise();
        });
        return delivery;
    }
}
