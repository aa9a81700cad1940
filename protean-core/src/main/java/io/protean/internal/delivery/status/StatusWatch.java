package io.protean.internal.delivery.status;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.control.Halt;
import io.protean.internal.delivery.control.Halts;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Samples the backlogs in the background, so that neither a scrape nor a probe waits for a server, and notices what does not move. */
public final class StatusWatch implements Loop.DeliveryStep {
    /** Under a clock that stands still, all events have one time. */
    private static final Comparator<Backlogs.StreamStatus> OLDEST_FIRST =
            Comparator.<Backlogs.StreamStatus, Instant>comparing(stream -> requireNonNull(stream.oldestPending()))
                    .thenComparingLong(Backlogs.StreamStatus::oldestPosition);

    private static final Duration USUAL_INTERVAL = Duration.ofSeconds(5);
    private static final Duration LONGEST_SAMPLE = Duration.ofMinutes(5);
    private static final int INTERVALS_OF_TRUST = 3;

    /** A sample costs more the more is waiting, and must not take the database's time from the drain. */
    private static final int REST_FOR_EACH_COST = 20;

    private final Backlogs backlogs;
    private final Halts halts;
    private final ForeignLags foreign;
    private final Duration stallThreshold;
    private final Clock clock;
    private final Map<String, Standstill> standstills = new HashMap<>();
    private final List<Consumer<Sample>> listeners = new CopyOnWriteArrayList<>();
    private volatile @Nullable Sample last;
    private volatile List<Stall> stalls = List.of();
    private volatile Duration rest = Duration.ZERO;
    private Duration lastCost = Duration.ZERO;

    public record Sample(Instant at, List<SubscriptionStatus> subscriptions, List<Backlogs.StreamStatus> outbox) {}

    /**
     * Work that has not moved for the threshold.
     *
     * @param subscription null if the name is a broker's, for which the outbox has events
     */
    record Stall(String name, @Nullable SubscriptionStatus subscription, Duration age) {}

    private record Standstill(List<String> progress, Instant since) {}

    public StatusWatch(Backlogs backlogs, Halts halts, ForeignLags foreign, Duration stallThreshold, Clock clock) {
        this.halts = halts;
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

    /** What the last sample found stalled. It never waits for a server. */
    List<Stall> stalls() {
        return recent().stream()
                .flatMap(sample -> stalls.stream()
                        .map(stall -> new Stall(
                                stall.name(),
                                stall.subscription(),
                                stall.age().plus(Duration.between(sample.at(), clock.instant())))))
                .toList();
    }

    @Override
    public Duration longestStep() {
        return LONGEST_SAMPLE;
    }

    @Override
    public Duration run() {
        Instant start = clock.instant();
        sample();
        Duration cost = Duration.between(start, clock.instant());
        // One slow sample is more likely a hiccup than a backlog.
        rest = Every.shorter(cost, lastCost).multipliedBy(REST_FOR_EACH_COST);
        lastCost = cost;
        return Every.longer(rest, interval());
    }

    /** Asks the database now. */
    public Sample sample() {
        Instant at = clock.instant();
        List<Backlogs.Lane> lanes = backlogs.lanes().stream()
                .map(lane -> lane.lag() == null ? foreign.complete(lane) : lane)
                .toList();
        return record(
                new Sample(at, SubscriptionStatus.allOf(lanes, backlogs.owners(), halts.all()), backlogs.outbox()));
    }

    private synchronized Sample record(Sample read) {
        Sample newest = last;
        if (newest != null && newest.at().isAfter(read.at())) {
            return newest;
        }
        List<Stall> found = new ArrayList<>();
        List<SubscriptionStatus> subscriptions = new ArrayList<>();
        for (SubscriptionStatus status : read.subscriptions()) {
            Optional<Duration> stalled = stalledFor(status, read.at());
            stalled.ifPresent(age -> found.add(new Stall(status.name(), status, age)));
            subscriptions.add(new SubscriptionStatus(
                    status.name(), status.owners(), status.lanes(), status.halt(), stalled.isPresent()));
        }
        oldestPendingByBroker(read)
                .forEach((broker, oldest) -> standsStillFor("outbox " + broker, oldest, read.at())
                        .ifPresent(age -> found.add(new Stall(broker, null, age))));
        Sample judged = new Sample(read.at(), List.copyOf(subscriptions), read.outbox());
        stalls = List.copyOf(found);
        last = judged;
        listeners.forEach(listener -> listener.accept(judged));
        return judged;
    }

    private static Map<String, List<String>> oldestPendingByBroker(Sample sample) {
        return sample.outbox().stream()
                .collect(Collectors.groupingBy(
                        Backlogs.StreamStatus::broker,
                        Collectors.collectingAndThen(
                                Collectors.filtering(
                                        stream -> stream.oldestPending() != null, Collectors.minBy(OLDEST_FIRST)),
                                oldest ->
                                        oldest
                                                .map(stream -> stream.oldestPending() + "/" + stream.oldestPosition())
                                                .stream()
                                                .toList())));
    }

    /**
     * A failure that uses up no retry, such as a wait for a lock, may come for ever while the stream flows on. A pause is no stall,
     * and neither is an open breaker as long as its probes are made.
     */
    private Optional<Duration> stalledFor(SubscriptionStatus status, Instant now) {
        Halt.OpenBreaker breaker = status.halt().breaker();
        boolean resting = status.halt().pausedAt() != null
                || (breaker != null && breaker.nextProbe().isAfter(now));
        String probe = breaker == null ? "" : breaker.nextProbe().toString();
        List<String> failing = status.lanes().stream()
                .filter(lane -> !resting && breaker == null)
                .map(Backlogs.Lane::failing)
                .filter(message -> !message.isEmpty())
                .limit(1)
                .toList();
        List<String> progress = status.hasBacklog() && !resting
                ? status.lanes().stream().map(lane -> lane.progress() + probe).toList()
                : List.of();
        return Stream.of(
                        standsStillFor(status.name() + " failing", failing, now),
                        standsStillFor(status.name(), progress, now))
                .flatMap(Optional::stream)
                .max(Comparator.naturalOrder());
    }

    /** Is empty short of the threshold. A new state may have begun just after the last sample, and is dated so. */
    private Optional<Duration> standsStillFor(String what, List<String> state, Instant now) {
        Standstill standstill = standstills.merge(
                what,
                new Standstill(state, now.minus(interval())),
                (before, next) -> before.progress().equals(next.progress()) ? before : next);
        return Optional.of(Duration.between(standstill.since(), now))
                .filter(age -> !state.isEmpty() && age.compareTo(stallThreshold) >= 0);
    }

    private Duration interval() {
        return Every.shorter(USUAL_INTERVAL, stallThreshold.dividedBy(4));
    }
}
