package io.protean.internal.memory;

import io.protean.internal.erasure.ErasureRequests;
import io.protean.internal.support.concurrent.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The requests to erase in memory, where there is one eraser. */
final class MemoryErasureRequests implements ErasureRequests {

    private final Supplier<MemoryTransaction> transaction;
    private final Map<UUID, Request> requests = new LinkedHashMap<>();

    private static final class Request {
        final @Nullable String tenant;
        final Set<String> subjects;
        final Set<String> awaitingHooks;
        final Set<String> leftOver = new TreeSet<>();
        Deadline due = Deadline.in(Duration.ZERO);

        @Nullable
        String obstacle = NOT_BEGUN;

        boolean begun;
        boolean settled;
        boolean done;
        long logPosition;
        long logEnd;
        long rewritten;

        Request(@Nullable String tenant, Set<String> subjects) {
            this.tenant = tenant;
            this.subjects = new HashSet<>(subjects);
            this.awaitingHooks = new TreeSet<>(subjects);
        }
    }

    MemoryErasureRequests(Supplier<MemoryTransaction> transaction) {
        this.transaction = transaction;
    }

    @Override
    public void add(UUID id, @Nullable String tenant, Set<String> subjects, Set<String> marks) {
        onCommit(() -> requests.put(id, new Request(tenant, subjects)));
    }

    @Override
    public synchronized Optional<State> find(UUID id) {
        return Optional.ofNullable(requests.get(id))
                .map(request -> new State(
                        request.done,
                        request.done ? 1 : (double) request.logPosition / Math.max(1, request.logEnd),
                        request.rewritten,
                        Optional.ofNullable(request.obstacle),
                        List.copyOf(request.leftOver)));
    }

    @Override
    public synchronized List<Pending> claim(String replica, Set<String> marks) {
        List<Pending> due = new ArrayList<>();
        requests.forEach((id, request) -> {
            if (!request.done && request.due.hasPassed()) {
                due.add(new Pending(
                        id,
                        request.tenant,
                        Set.copyOf(request.subjects),
                        marks,
                        request.begun,
                        request.settled,
                        request.logPosition));
                request.begun = true;
            }
        });
        return due;
    }

    @Override
    public void stepDown(String replica) {
        // Nobody else is waiting.
    }

    @Override
    public boolean noteProgress(
            String replica, Collection<UUID> ids, long logPosition, long logEnd, @Nullable String obstacle) {
        ids.forEach(id -> change(id, request -> {
            request.logPosition = Math.max(request.logPosition, logPosition);
            request.logEnd = Math.max(request.logEnd, logEnd);
            request.obstacle = obstacle;
        }));
        return true;
    }

    @Override
    public void addFindings(UUID id, long rewritten, Collection<String> leftOver) {
        change(id, request -> {
            request.rewritten += rewritten;
            request.leftOver.addAll(leftOver);
        });
    }

    @Override
    public void settle(Collection<UUID> ids) {
        ids.forEach(id -> change(id, request -> request.settled = true));
    }

    @Override
    public synchronized List<String> awaitingHooks(UUID id) {
        return requests.containsKey(id) ? List.copyOf(requests.get(id).awaitingHooks) : List.of();
    }

    @Override
    public boolean takeHooks(UUID id, String subject) {
        onCommit(() -> change(id, request -> {
            request.awaitingHooks.remove(subject);
            request.settled = false;
        }));
        return true;
    }

    @Override
    public void postpone(UUID id, String obstacle, Duration delay) {
        change(id, request -> {
            request.obstacle = obstacle;
            request.due = Deadline.in(delay);
        });
    }

    @Override
    public void finish(UUID id) {
        change(id, request -> {
            request.done = true;
            request.obstacle = null;
            request.subjects.clear();
            request.awaitingHooks.clear();
        });
    }

    synchronized void clear() {
        requests.clear();
    }

    /** A test may have cleared them in the middle of a pass. */
    private synchronized void change(UUID id, Consumer<Request> change) {
        Optional.ofNullable(requests.get(id)).ifPresent(change);
    }

    private void onCommit(Runnable change) {
        transaction.get().onCommit(() -> {
            synchronized (this) {
                change.run();
            }
        });
    }
}
