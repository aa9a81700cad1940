package io.protean.internal.delivery.status;

import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.LoopHealth;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says once, with the causes, that delivery has stopped. It calls no server, so it works whatever hangs. */
public final class DeliveryWatch implements Loop.Step {

    private static final Logger logger = LoggerFactory.getLogger(DeliveryWatch.class);
    private static final int MOST_PROBLEMS_LOGGED = 10;
    private static final int LONGEST_CAUSE = 1000;

    private final Supplier<Stream<LoopHealth>> loops;
    private final StatusWatch status;
    private final Function<SubscriptionStatus, String> causeOfStall;
    private final Duration threshold;
    private final Duration interval;
    private volatile List<String> reported = List.of();
    private long lastReport;

    private record Problem(String text, Duration age, boolean due) {}

    public DeliveryWatch(
            Supplier<Stream<LoopHealth>> loops,
            StatusWatch status,
            Function<SubscriptionStatus, String> causeOfStall,
            Duration threshold) {
        this.loops = loops;
        this.status = status;
        this.causeOfStall = causeOfStall;
        this.threshold = threshold;
        this.interval =
                Every.longer(Duration.ofMillis(10), Every.shorter(Duration.ofSeconds(1), threshold.dividedBy(10)));
    }

    /** What stops delivery now. It is empty until something has done so for the threshold. */
    public List<String> problems() {
        return reported;
    }

    @Override
    public Duration run() {
        // Loops come first, since their trouble is usually why a subscription stands still.
        List<Problem> problems = Stream.of(ofRefusals(), ofLoops(), ofBacklogs())
                .flatMap(Function.identity())
                .toList();
        List<Problem> due = problems.stream().filter(Problem::due).toList();
        if (due.isEmpty()) {
            if (!reported.isEmpty()) {
                logger.info("Delivery works again");
            }
            reported = List.of();
            return interval;
        }
        List<String> texts = problems.stream().map(Problem::text).toList();
        Duration sinceReport = Duration.ofNanos(System.nanoTime() - lastReport);
        // What had begun by the last report was part of it.
        if (reported.isEmpty() || due.stream().anyMatch(problem -> problem.age().compareTo(sinceReport) < 0)) {
            lastReport = System.nanoTime();
            logger.error(
                    "Delivery has stalled, and committed messages wait until it works again: {}",
                    texts.stream().limit(MOST_PROBLEMS_LOGGED).collect(Collectors.joining("; ")));
        }
        reported = texts;
        return interval;
    }

    /** Waiting mends no refusal, so it counts at once. It has been logged by itself, and so never counts as new. */
    private Stream<Problem> ofRefusals() {
        return status.recent().stream()
                .flatMap(sample -> sample.outbox().stream())
                .map(Backlogs.StreamStatus::refusal)
                .filter(Objects::nonNull)
                .map(refusal -> problem(refusal, Loop.UNLIMITED, true));
    }

    private Stream<Problem> ofLoops() {
        return loops.get()
                .flatMap(loop -> loop.deliveryTrouble(threshold.dividedBy(2)).stream()
                        .map(trouble -> problem(
                                loop.name() + " " + trouble.cause(),
                                trouble.age(),
                                loop.isDead() || trouble.age().plus(interval).compareTo(threshold) >= 0)));
    }

    private Stream<Problem> ofBacklogs() {
        return status.stalls().stream()
                .map(stall -> problem(
                        stall.subscription() == null
                                ? "nothing of the outbox reaches the broker '" + stall.name() + "'"
                                : stall.name() + " makes no progress: " + causeOfStall.apply(stall.subscription()),
                        stall.age(),
                        true));
    }

    private static Problem problem(String text, Duration age, boolean due) {
        String printable = StorableText.printable(text);
        return new Problem(
                printable.length() > LONGEST_CAUSE ? printable.substring(0, LONGEST_CAUSE) + "..." : printable,
                age,
                due);
    }
}
