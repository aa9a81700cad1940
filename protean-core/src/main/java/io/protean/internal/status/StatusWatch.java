package io.protean.internal.status;

import io.protean.internal.loop.Every;
import io.protean.internal.loop.Loop;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Samples the backlogs in the background, so that neither a scrape nor a probe waits for a server, and notices what does not move. */
public final class StatusWatch implements Loop.Step {
    private static final Duration USUAL_INTERVAL = Duration.ofSeconds(5);
    private static final int INTERVALS_OF_TRUST = 3;

    /** A sample costs more the more is waiting, and must not take the database's time from the drain. */
    private static final int REST_FOR_EACH_COST = 20;

    private final Backlogs backlogs;
    private final ForeignLags foreign;
    private final Duration stallThreshold;
    private final Clock clock;
    private final Map<String, Standstill> standstills = new HashMap<>();
    private final List<Consumer<Sample>> listeners = new CopyOnWriteArrayList<>();
    private volatile @Nullable Sample last;
    private volatile Duration rest = Duration.ZERO;
    private Duration lastCost = Duration.ZERO;

    public record Sample(Instant at, List<SubscriptionStatus> subscriptions, List<Backlogs.StreamStatus> outbox) {}

    private record Standstill(List<String> progress, Instant since) {}

    public StatusWatch(Backlogs backlogs, ForeignLags foreign, Duration stallThreshold, Clock clock) {
        this.backlogs = backlogs;
        this.foreign = foreign;
        this.stallThreshold = stallThreshold;
        this.clock = clock;
    }

    public void onSample(Consumer<Sample> listener) {
        listeners.add(listener);
    }

    /** Returns the last sample, unless the database has not answered for a while. It never waits. */
    public Optional<Sample> recent() {
        Duration trust = Every.longer(USUAL_INTERVAL, rest).multipliedBy(INTERVALS_OF_TRUST);
        return Optional.ofNullable(last)
                .filter(sample -> sample.at().plus(trust).isAfter(clock.instant()));
    }

    @Override
    public Duration run() {
        Instant start = clock.instant();
        sample();
        Duration cost = Duration.between(start, clock.instant());
        // One slow sample is more likely a hiccup than a backlog.
        rest = Every.shorter(cost, lastCost).multipliedBy(REST_FOR_EACH_COST);
        lastCost = cost;
        return Every.longer(rest, Every.shorter(USUAL_INTERVAL, stallThreshold.dividedBy(4)));
    }

    /** Asks the database now. */
    public Sample sample() {
        Instant at = clock.instant();
        List<Backlogs.Lane> lanes = backlogs.lanes().stream()
                .map(lane -> lane.lag() == null ? foreign.complete(lane) : lane)
                .toList();
        return record(new Sample(at, SubscriptionStatus.allOf(lanes, backlogs.owners()), backlogs.outbox()));
    }

    private synchronized Sample record(Sample read) {
        Sample newest = last;
        if (newest != null && newest.at().isAfter(read.at())) {
            return newest;
        }
        Sample judged = new Sample(
                read.at(),
                read.subscriptions().stream()
                        .map(status -> new SubscriptionStatus(
                                status.name(), status.owners(), status.lanes(), isStalled(status, read.at())))
                        .toList(),
                read.outbox());
        last = judged;
        listeners.forEach(listener -> listener.accept(judged));
        return judged;
    }

    /** A failure that uses up no retry, such as an outage of the handler's own server, comes for ever while the stream flows on. */
    private boolean isStalled(SubscriptionStatus status, Instant now) {
        List<String> failing = status.lanes().stream()
                .map(Backlogs.Lane::failing)
                .filter(message -> !message.isEmpty())
                .limit(1)
                .toList();
        boolean failsInVain = standsStill(status.name() + " failing", failing, now);
        return standsStill(
                        status.name(),
                        status.hasBacklog()
                                ? status.lanes().stream()
                                        .map(Backlogs.Lane::progress)
                                        .toList()
                                : List.of(),
                        now)
                || failsInVain;
    }

    private boolean standsStill(String what, List<String> state, Instant now) {
        Standstill standstill = standstills.merge(
                what,
                new Standstill(state, now),
                (before, next) -> before.progress().equals(next.progress()) ? before : next);
        return !state.isEmpty() && !standstill.since().plus(stallThreshold).isAfter(now);
    }
}
