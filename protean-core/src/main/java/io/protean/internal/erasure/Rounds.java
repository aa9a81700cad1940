package io.protean.internal.erasure;

import io.protean.internal.erasure.StoredCopies.Copy;
import io.protean.internal.erasure.StoredCopies.Place;
import io.protean.internal.support.concurrent.Deadline;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * Goes through all stored copies, again and again until a round finds nothing. Delivery goes on meanwhile, and a thread that has
 * read a copy before it was erased may write another. So between two rounds, whatever threads have in hand is made useless.
 */
final class Rounds {

    /** An operator's replay and a failing handler move messages both ways between the first two. */
    private static final List<Place> PLACES = List.of(
            Place.HELD_MESSAGES,
            Place.DEAD_LETTERS,
            Place.EARLY_EVENTS,
            Place.HELD_MESSAGES,
            Place.DEAD_LETTERS,
            Place.PROCESS_STATES,
            Place.RESULTS);

    private static final int MOST = 8;

    private final ErasureServices services;
    private final StoredCopies copies;
    private final Findings findings;
    private final PassProgress progress;
    private final StoredCopies.Scope scope;
    private final boolean awaitsRelays;
    private final Set<String> toRestart;
    private boolean contentChanged;
    private boolean causeChanged;

    /** Without the last parameter, no relay runs anywhere. */
    Rounds(
            ErasureServices services,
            List<ErasureRequests.Pending> requests,
            Findings findings,
            PassProgress progress,
            boolean awaitsRelays) {
        this.services = services;
        this.copies = services.copies();
        this.findings = findings;
        this.progress = progress;
        this.awaitsRelays = awaitsRelays;
        this.scope = new StoredCopies.Scope(services.values().streamsOf(requests), services.limit());
        this.toRestart = new HashSet<>(services.messages().subscriptionsWithMarks());
    }

    /** The parameter says that an earlier pass may have ended between a change and what has to follow it. */
    void runUntilNothingIsFound(boolean resumed) {
        round();
        // A handler that keeps failing may name the subject anew in each cause, so causes count only once.
        boolean again = resumed || contentChanged || causeChanged;
        for (int rounds = 1; again && rounds < MOST; rounds++) {
            dropWhatIsInHand();
            round();
            again = contentChanged;
        }
        if (again) {
            dropWhatIsInHand();
            findings.leaveForAll("Personal data of a subject was still being written after " + MOST
                    + " rounds. Stop what writes it, and ask again.");
        }
    }

    private void round() {
        contentChanged = false;
        causeChanged = false;
        // Once the open transactions have ended, no row can appear before this position any more.
        long whole = copies.endOfLog();
        awaitOpenTransactions();
        // The log is first, since a subscription fetches from it what it misses on a stream.
        long reached = rewriteLog(progress.logPosition(), whole);
        services.brokers()
                .rewriteStreams(
                        services.limit(),
                        noting(copy -> services.messages().erase(copy, findings, false)),
                        progress::saveIfDue);
        PLACES.forEach(this::rewrite);
        services.brokers().refreshMirrors();
        // A scheduled command may have run before its turn came.
        rewriteLog(reached, whole);
    }

    private long rewriteLog(long after, long whole) {
        Set<String> types = services.messages().markedTypes();
        long end = copies.endOfLog();
        long reached = types.isEmpty() ? end : after;
        while (reached < end) {
            reached = copies.rewriteLog(
                    reached, end, types, noting(copy -> services.messages().erase(copy, findings, false)));
            progress.reached(Math.min(reached, whole), end);
        }
        return reached;
    }

    private void rewrite(Place place) {
        StoredCopies.Rewrite erase = switch (place) {
            case PROCESS_STATES ->
                services.marks().states().isEmpty()
                        ? null
                        : copy -> services.values().eraseState(copy, findings);
            case RESULTS ->
                services.marks().results().isEmpty()
                        ? null
                        : copy -> services.values().eraseResult(copy, findings);
            default -> copy -> services.messages().erase(copy, findings, place == Place.DEAD_LETTERS);
        };
        if (erase == null) {
            return;
        }
        List<String> after = List.of();
        do {
            after = copies.rewrite(place, after, scope, noting(erase));
            progress.saveIfDue();
        } while (!after.isEmpty());
    }

    private StoredCopies.Rewrite noting(StoredCopies.Rewrite erase) {
        return stored -> {
            Optional<Copy> erased = erase.apply(stored);
            erased.ifPresent(copy -> {
                contentChanged |= !Arrays.equals(copy.content(), stored.content());
                if (!copy.cause().equals(stored.cause())) {
                    causeChanged = true;
                    toRestart.add(copy.owner());
                }
            });
            return erased;
        };
    }

    private void dropWhatIsInHand() {
        copies.restart(toRestart);
        BooleanSupplier published = services.brokers().allPublished();
        Duration cached = Duration.ZERO;
        if (copies.suspendSnapshots()) {
            // The first wait is for those who are storing a snapshot, and the second for those who can still read one.
            awaitOpenTransactions();
            copies.deleteSnapshots();
            awaitOpenTransactions();
            cached = copies.resumeSnapshots();
        }
        Deadline dropped = Deadline.in(cached);
        progress.await(() -> dropped.hasPassed()
                ? Optional.empty()
                : Optional.of("It waits for replicas to drop their cached aggregates."));
        progress.await(() -> !awaitsRelays || published.getAsBoolean()
                ? Optional.empty()
                : Optional.of("It waits for the relay to publish what it has in hand. See: protean outbox status"));
    }

    private void awaitOpenTransactions() {
        Map<String, String> open = new HashMap<>(copies.openTransactions());
        progress.await(() -> {
            if (!open.isEmpty()) {
                open.keySet().retainAll(copies.openTransactions().keySet());
            }
            return open.values().stream().findFirst().map(which -> "It waits for the end of " + which + ".");
        });
    }
}
