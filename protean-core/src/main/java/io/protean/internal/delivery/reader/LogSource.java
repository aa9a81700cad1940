package io.protean.internal.delivery.reader;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.LeaseLostException;
import io.protean.internal.delivery.inbox.Replay;
import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.subscription.Clearing;
import io.protean.internal.delivery.subscription.Deployment;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.model.MessageType;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.Tenants;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a subscription's replay from the log, once the projection is empty, and gives the lease back when it is over. */
final class LogSource implements Source {
    private static final Logger logger = LoggerFactory.getLogger(LogSource.class);

    private static final Duration POLL = Duration.ofMillis(100);
    private static final Duration REPORT_INTERVAL = Duration.ofSeconds(10);

    private final Assignment assignment;
    private final Feed feed;
    private final Replays replays;
    private final String name;
    private final long through;
    private final Every report;
    private @Nullable Set<String> typeNames;
    private volatile @Nullable String clearedBy;
    private boolean inDoubt;
    private boolean clearingBegun;
    private long lastPosition;

    LogSource(Assignment assignment, Feed feed, Replay replay) {
        this.assignment = assignment;
        this.feed = feed;
        this.replays = assignment.services().replays();
        this.name = assignment.subscription().name();
        this.through = replay.through();
        this.report = new Every(REPORT_INTERVAL, assignment.services().clock());
        this.clearedBy = replay.clearedBy();
        this.lastPosition = feed.handled();
    }

    @Override
    public List<Delivery> next(int max, Duration wait) throws InterruptedException {
        if (!inDoubt && name.equals(clearedBy) && assignment.lease().partition() == 0) {
            clearSome();
        } else if (clearedBy != null) {
            pause(wait);
            clearedBy = replays.find(name).map(Replay::clearedBy).orElse(null);
            inDoubt = false;
        } else if (lastPosition < through) {
            return read(max);
        } else if (replays.finish(name)) {
            logger.info("{} has gone through the log", assignment.lease().group());
            // The next lease reads the streams.
            throw new LeaseLostException(assignment.lease());
        } else {
            pause(wait);
        }
        return List.of();
    }

    @Override
    public long lastPosition() {
        return lastPosition;
    }

    @Override
    public boolean runsApplicationCode() {
        return name.equals(clearedBy);
    }

    private List<Delivery> read(int max) {
        if (report.isDue()) {
            logger.info(
                    "{} is going through the log, at {} of {}",
                    assignment.lease().group(),
                    lastPosition,
                    through);
        }
        Replays.Page page = replays.read(name, lastPosition, typeNames(), max);
        lastPosition = page.through();
        return page.entries().stream()
                .map(entry -> Delivery.fromOutbox(
                        feed, entry, assignment.subscription().receiver()))
                .map(delivery -> delivery.heldWithProduction(assignment.lease().feeds()))
                .toList();
    }

    /** What another running deployment handles is read too, to be held for it as it would be from a stream. */
    private Set<String> typeNames() {
        if (typeNames == null) {
            typeNames = Stream.concat(
                            assignment.subscription().receiver().types().stream(),
                            assignment.services().registry().otherDeployments(assignment.subscription()).stream()
                                    .filter(Deployment::serving)
                                    .flatMap(other -> other.types().stream()))
                    .map(MessageType::withoutVersion)
                    .collect(Collectors.toSet());
        }
        return typeNames;
    }

    private void clearSome() {
        Clearing clearing = assignment.subscription().clearing();
        try (var all = MessageContext.NOBODY.withTenant(Tenants.ALL).enter();
                var one = MessageContext.NOBODY
                        .withTenant(clearingBegun ? clearing.nextTenant().orElse(Tenants.ALL) : Tenants.ALL)
                        .enter()) {
            boolean empty = assignment.services().transactions().run(work -> {
                replays.fence(assignment.lease());
                if (!clearingBegun) {
                    clearing.begin();
                }
                boolean more = clearing.removeSome();
                if (!more) {
                    replays.markCleared(name);
                }
                return !more;
            });
            clearingBegun = true;
            clearedBy = empty ? null : name;
        } catch (LeaseLostException lost) {
            throw lost;
        } catch (Throwable failure) {
            // The commit may have gone through unanswered, and other projectors may be filling the projection by now.
            inDoubt = true;
            throw new IllegalStateException("Could not empty the projection of " + name, failure);
        }
    }

    private static void pause(Duration wait) throws InterruptedException {
        Thread.sleep(Math.max(1, Every.shorter(wait, POLL).toMillis()));
    }
}
