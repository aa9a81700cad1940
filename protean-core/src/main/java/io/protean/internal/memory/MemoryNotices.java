package io.protean.internal.memory;

import io.protean.internal.delivery.inbox.Replay;
import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.watch.Notice;
import io.protean.internal.delivery.watch.NoticeStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** The notices of projectors' commits in memory. A projector that has once been watched stays so. */
final class MemoryNotices implements NoticeStore {

    private static final int KEPT = 200;

    private final MemoryInbox inbox;
    private final Replays replays;
    private final Map<String, NavigableMap<Long, Notice>> notices = new HashMap<>();

    MemoryNotices(MemoryInbox inbox, Replays replays) {
        this.inbox = inbox;
        this.replays = replays;
    }

    @Override
    public synchronized Set<String> watched() {
        return Set.copyOf(notices.keySet());
    }

    @Override
    public synchronized void add(String subscription, Notice notice) {
        long number = lastOf(subscription) + 1;
        of(subscription).put(number, notice);
        of(subscription).remove(number - KEPT);
    }

    /** No replica can go away, but a rebuild changes rows with no notice, until it has finished. */
    @Override
    public Head watch(String subscription, boolean inline) {
        return new Head(
                lastOf(subscription),
                inbox.epochOf(subscription) + "/" + replays.find(subscription).map(Replay::finished));
    }

    @Override
    public synchronized List<Notice> read(String subscription, long after, long through) {
        return List.copyOf(of(subscription).subMap(after, false, through, true).values());
    }

    private synchronized long lastOf(String subscription) {
        return of(subscription).isEmpty() ? 0 : of(subscription).lastKey();
    }

    private NavigableMap<Long, Notice> of(String subscription) {
        return notices.computeIfAbsent(subscription, first -> new TreeMap<>());
    }
}
