package io.protean.starter;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The chaos run's caller with tenants. Two tenants have guests with the same ids. The guests come in groups, and an erasure
 * forgets the current group in one tenant.
 */
final class ChaosGuests implements AutoCloseable {

    private static final List<String> TENANTS = List.of("acme", "globex");
    private static final int GROUP_SIZE = 5;
    private static final Duration PACE = Duration.ofMillis(50);

    /** A note starts with its tenant. */
    final Set<String> accepted = ConcurrentHashMap.newKeySet();

    /** For each erasure, what the addresses of its guests start with. */
    final List<String> forgotten = new ArrayList<>();

    /** The same for the other tenant's guests with those ids. */
    final List<String> remembered = new ArrayList<>();

    private final ChaosCluster cluster;
    private final Random random;
    private final CompletableFuture<?> calling;
    private final Lock group = new ReentrantLock(true);
    private int sent;
    private int acceptedBeforeGroup;
    private volatile boolean closed;

    ChaosGuests(ChaosCluster cluster, Random random) {
        this.cluster = cluster;
        this.random = random;
        this.calling = Threads.start(this::call);
    }

    /** Returns once the request is stored, so that the next faults meet the erasure under way. */
    void erase(int node) {
        App.eventually()
                .atMost(Duration.ofMinutes(2))
                .until(() -> accepted.size() > acceptedBeforeGroup + 4 * GROUP_SIZE);
        int number = forgotten.size();
        String tenant = TENANTS.get(number % 2);
        group.lock();
        try {
            forgotten.add(address(tenant, "g" + number + "-"));
            remembered.add(address(TENANTS.get((number + 1) % 2), "g" + number + "-"));
            acceptedBeforeGroup = accepted.size();
        } finally {
            group.unlock();
        }
        String guests = IntStream.range(0, GROUP_SIZE)
                .mapToObj(guest -> "\"g" + number + "-" + guest + "\"")
                .collect(Collectors.joining(", ", "[", "]"));
        App.eventually().until(() -> cluster.post(node, "/tenants/" + tenant + "/erasures", guests));
    }

    @Override
    public void close() {
        closed = true;
        calling.join();
    }

    private int call() {
        while (!closed) {
            // A replica of the first release would handle the events with no tenant.
            if (cluster.isUpgraded()) {
                checkIn();
            }
            LockSupport.parkNanos(PACE.toNanos());
        }
        return sent;
    }

    /** Holds the lock until the answer, so that nothing about a group is written after its erasure was asked for. */
    private void checkIn() {
        group.lock();
        try {
            String tenant = TENANTS.get(random.nextInt(2));
            String guest = "g" + forgotten.size() + "-" + random.nextInt(GROUP_SIZE);
            String note = tenant + " " + ++sent;
            String command = "{\"id\": \"%s\", \"note\": \"%s\", \"address\": \"%s\"}"
                    .formatted(guest, note, address(tenant, guest));
            if (cluster.post(random.nextInt(ChaosCluster.NODES), "/tenants/" + tenant + "/stays", command)) {
                accepted.add(note);
            }
        } finally {
            group.unlock();
        }
    }

    private static String address(String tenant, String guest) {
        return "secret." + tenant + "." + guest;
    }
}
