package io.protean.starter;

import io.protean.Priority;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The callers of the chaos run, with what they were told. */
final class ChaosCallers {
    static final int ACCOUNTS = 200;

    /** Each has its own transaction. Sharing a request only spares two cores the cost of HTTP. */
    private static final int COMMANDS_PER_REQUEST = 10;

    private static final int REQUESTS_PER_KEYED_ONE = 10;
    private static final int REQUESTS_PER_ALARM = 5;
    private static final int MOST_REPEATS = 200;

    final Set<String> accepted = ConcurrentHashMap.newKeySet();
    final Set<String> refused = ConcurrentHashMap.newKeySet();
    final AtomicInteger sent = new AtomicInteger();
    final AtomicInteger repeated = new AtomicInteger();
    volatile int nextFaultAt = Integer.MAX_VALUE;
    volatile boolean faultsAreOver;
    volatile boolean abandoned;

    private final ChaosCluster cluster;
    private final int commands;

    ChaosCallers(ChaosCluster cluster, int commands) {
        this.cluster = cluster;
        this.commands = commands;
    }

    /** Stops at twenty times the commands even if the faults never end. */
    void call(Random random) {
        while (!abandoned && !(faultsAreOver && accepted.size() >= commands) && sent.get() < 20 * commands) {
            if (accepted.size() > nextFaultAt) {
                // A fault is still under way. Traffic goes on, but leaves a restarting JVM the processor time it needs.
                LockSupport.parkNanos(1_000_000_000);
            }
            boolean keyed = random.nextInt(REQUESTS_PER_KEYED_ONE) == 0;
            boolean alarm = random.nextInt(REQUESTS_PER_ALARM) == 0;
            List<String> notes = IntStream.range(0, COMMANDS_PER_REQUEST)
                    .mapToObj(i -> (keyed ? "key" : "n") + sent.incrementAndGet() + (alarm && i == 0 ? "!" : ""))
                    .toList();
            String lines = notes.stream()
                    .map(note -> command(random.nextInt(ACCOUNTS), note))
                    .collect(Collectors.joining("\n"));

            Optional<List<String>> answers = send(lines, random);
            // A caller with keys sends again until it has an answer, and one more time as if the first had been lost.
            for (int repeats = 0;
                    keyed && (repeats == 0 || answers.isEmpty()) && repeats < MOST_REPEATS && !abandoned;
                    repeats++) {
                repeated.addAndGet(notes.size());
                answers = send(lines, random);
            }
            // With no answer, each command may or may not have committed. Either is right, as long as all agree.
            answers.map(List::iterator)
                    .ifPresent(answer ->
                            notes.forEach(note -> (answer.next().equals("200") ? accepted : refused).add(note)));
        }
    }

    private Optional<List<String>> send(String lines, Random random) {
        try {
            HttpResponse<String> response =
                    cluster.http(random.nextInt(ChaosCluster.NODES)).post("/deposits", lines);
            if (response.statusCode() == 200) {
                return Optional.of(response.body().lines().toList());
            }
        } catch (UncheckedIOException noAnswer) {
            // The same as an error.
        }
        LockSupport.parkNanos(50_000_000);
        return Optional.empty();
    }

    /** Order holds within a lane, so each account keeps to one. */
    private static String command(int account, String note) {
        return "a" + account + " " + (account % 10 == 0 ? Priority.LOW : Priority.NORMAL).value() + " " + note;
    }
}
