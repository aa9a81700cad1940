package io.protean.internal.delivery.processor;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.HeldMessage;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.model.options.Option;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.Signal;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Queues held messages when they are due, a bounded number at a time. */
final class RetryScheduler implements Loop.DeliveryStep {

    /** Nothing tells when an application's own clock is moved. */
    private static final Duration CLOCK_POLL = Duration.ofMillis(250);

    private final Assignment assignment;
    private final WorkQueue queue;
    private final Signal heldChanged;
    private final Inbox inbox;
    private final Map<Integer, Feed> feeds;
    private final Set<Long> queued = ConcurrentHashMap.newKeySet();
    private int suspectsLeft;

    RetryScheduler(Assignment assignment, WorkQueue queue, Signal heldChanged) {
        this.assignment = assignment;
        this.queue = queue;
        this.heldChanged = heldChanged;
        this.inbox = assignment.services().inbox();
        this.feeds = assignment.lease().feeds().stream().collect(Collectors.toMap(Feed::id, feed -> feed));
        this.suspectsLeft = assignment.lease().afterCrash()
                ? feeds.size() * assignment.settings().window()
                : 0;
    }

    @Override
    public Duration run() {
        // Copied before the query, which must not return a message as it was before an attempt that just ended.
        Set<Long> except = new HashSet<>(queued);
        int room = assignment.settings().window() - except.size();
        if (room <= 0) {
            return Loop.UNTIL_SIGNALLED;
        }
        boolean pollsClock = !assignment.services().applicationClock().isSystem()
                && feeds.values().stream().anyMatch(feed -> feed.kind() == Feed.Kind.SCHEDULE);
        if (pollsClock && inbox.nextDue(assignment.lease(), except).isEmpty()) {
            return CLOCK_POLL;
        }
        Instant now = assignment.services().clock().instant();
        List<HeldMessage> due = inbox.due(
                assignment.lease(), now, except, room, assignment.services().sizeLimit());
        if (due.isEmpty() && pollsClock) {
            return CLOCK_POLL;
        }
        if (due.isEmpty()) {
            return inbox.nextDue(assignment.lease(), except)
                    .map(next -> next.isAfter(now)
                            ? Every.shorter(Duration.between(now, next), Loop.UNTIL_SIGNALLED)
                            : Duration.ZERO)
                    .orElse(Loop.UNTIL_SIGNALLED);
        }
        int followersEach = Math.min(room / due.size(), assignment.settings().get(Option.MESSAGES_PER_TICK)) - 1;
        MessageRouter router = new MessageRouter(assignment);
        List<Job> jobs =
                due.stream().map(held -> jobFor(held, followersEach, router)).toList();
        jobs.forEach(job -> queued.addAll(idsOf(job.delivery(), job.followers())));
        queue.addAll(jobs);
        return Duration.ZERO;
    }

    private Job jobFor(HeldMessage held, int mostFollowers, MessageRouter router) {
        Delivery delivery = toDelivery(held);
        MessageRouter.Route route = router.of(delivery);
        List<Job> followers = wantsFollowers(held) && mostFollowers > 0 && route == MessageRouter.Route.HANDLE
                ? inbox.followers(held, mostFollowers).stream()
                        .map(this::toDelivery)
                        .takeWhile(follower ->
                                router.of(follower) == route && Objects.equals(follower.tenant(), delivery.tenant()))
                        .map(follower -> new Job(follower, route, List.of(), () -> {}))
                        .toList()
                : List.of();
        return new Job(delivery, route, followers, () -> {
            idsOf(delivery, followers).forEach(queued::remove);
            heldChanged.raise();
        });
    }

    /** Not if it has failed before, and may well do so again. Nor just after a crash, since their attempts are not counted beforehand. */
    private boolean wantsFollowers(HeldMessage held) {
        if (held.attempts().count() > 0
                || FailureText.freeRetriesIn(held.attempts().cause()) > 1) {
            return false;
        }
        boolean suspect = suspectsLeft > 0;
        suspectsLeft -= suspect ? 1 : 0;
        return !suspect;
    }

    private Delivery toDelivery(HeldMessage held) {
        Feed feed = requireNonNull(feeds.get(held.feedId()));
        return Delivery.fromHeld(
                feed,
                held,
                assignment.subscription().receiver(),
                assignment.services().sizeLimit());
    }

    private static List<Long> idsOf(Delivery first, List<Job> followers) {
        return Stream.concat(Stream.of(first), followers.stream().map(Job::delivery))
                .map(delivery -> requireNonNull(delivery.held()).id())
                .toList();
    }
}
