package io.protean.internal.memory;

import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.message.Message;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The outbox in memory, with the position of each subscription on each stream. */
final class MemoryOutbox implements Outbox {

    /** New for each process, because positions start over while an external broker remembers the last. */
    private final String timeline = UUID.randomUUID().toString().substring(0, 8);

    private final Clock clock;
    private final List<MemoryStream> streams = new ArrayList<>();
    private final List<MemoryFeed> feeds = new ArrayList<>();

    private static final class MemoryStream {
        final int id;
        final Destination destination;
        final boolean foreign;
        final NavigableMap<Long, Stored> entries = new TreeMap<>();
        long added;
        long head;
        long published;
        long pruned;
        List<Long> parked = List.of();

        @Nullable
        String refusal;

        MemoryStream(int id, Destination destination, boolean foreign) {
            this.foreign = foreign;
            this.id = id;
            this.destination = destination;
        }
    }

    private static final class MemoryFeed {
        final int id;
        final Subscription subscription;
        final MemoryStream stream;
        long handled;

        MemoryFeed(int id, Subscription subscription, MemoryStream stream) {
            this.id = id;
            this.subscription = subscription;
            this.stream = stream;
            this.handled = stream.pruned;
        }
    }

    private record Stored(Entry entry, Instant time) {}

    MemoryOutbox(Clock clock) {
        this.clock = clock;
    }

    synchronized void add(Message message) {
        for (Destination destination : message.destinations()) {
            MemoryStream stream = stream(destination, false);
            Entry entry = new Entry(++stream.added, message.metadata().id(), message.body());
            stream.entries.put(entry.position(), new Stored(entry, clock.instant()));
        }
    }

    synchronized void subscribe(Subscription subscription) {
        Stream.concat(
                        subscription.streams().stream().map(own -> stream(own, false)),
                        subscription.foreignStreams().stream().map(foreign -> stream(foreign, true)))
                .forEach(stream -> feeds.add(new MemoryFeed(feeds.size(), subscription, stream)));
    }

    synchronized List<String> subscriptions() {
        return feeds.stream()
                .map(feed -> feed.subscription.name())
                .distinct()
                .sorted()
                .toList();
    }

    synchronized String subscriptionOf(int feedId) {
        return feeds.get(feedId).subscription.name();
    }

    synchronized List<Feed> feedsOf(String subscription) {
        return feeds.stream()
                .filter(feed -> feed.subscription.name().equals(subscription))
                .map(feed -> new Feed(
                        feed.id,
                        feed.stream.id,
                        feed.stream.destination.broker(),
                        feed.stream.destination.stream(),
                        feed.stream.destination.isBackfill(),
                        feed.stream.foreign,
                        timeline,
                        feed.handled,
                        feed.stream.head))
                .toList();
    }

    synchronized Feed feed(int feedId) {
        return feedsOf(subscriptionOf(feedId)).stream()
                .filter(feed -> feed.id() == feedId)
                .findFirst()
                .orElseThrow();
    }

    synchronized long handled(int feedId) {
        return feeds.get(feedId).handled;
    }

    synchronized void advance(int feedId, long position) {
        feeds.get(feedId).handled = position;
    }

    synchronized void skipToEnd(String subscription) {
        feeds.stream()
                .filter(feed -> feed.subscription.name().equals(subscription))
                .forEach(feed -> feed.handled = feed.stream.added);
    }

    /** Moves a subscription to the ends of its streams, and returns its feed of the log, at the start of that. */
    synchronized Feed skipToLog(String subscription) {
        skipToEnd(subscription);
        List<MemoryFeed> own = feeds.stream()
                .filter(feed -> feed.subscription.name().equals(subscription))
                .toList();
        if (own.stream().noneMatch(feed -> feed.stream.destination.equals(Destination.LOG))) {
            feeds.add(new MemoryFeed(feeds.size(), own.get(0).subscription, stream(Destination.LOG, true)));
        }
        return feedOf(subscription, Destination.LOG);
    }

    synchronized Feed feedOf(String subscription, Destination stream) {
        return feedsOf(subscription).stream()
                .filter(feed -> feed.is(stream))
                .findFirst()
                .orElseThrow();
    }

    /** The positions of those of the messages that are past a feed's own. */
    synchronized List<Long> positionsAhead(int feedId, Set<String> messageIds) {
        MemoryFeed feed = feeds.get(feedId);
        return feed.stream.entries.tailMap(feed.handled, false).values().stream()
                .map(Stored::entry)
                .filter(entry -> messageIds.contains(entry.messageId()))
                .map(Entry::position)
                .toList();
    }

    /** The events past a feed's position, and when the first of them was added. */
    record Behind(long events, @Nullable Instant since) {}

    synchronized Behind behind(int feedId) {
        MemoryFeed feed = feeds.get(feedId);
        return new Behind(feed.stream.added - feed.handled, timeOf(feed.stream, feed.handled + 1));
    }

    synchronized List<Backlogs.StreamStatus> statuses() {
        return streams.stream()
                .filter(stream -> !stream.foreign)
                .map(stream -> {
                    long passedOn = describe(stream).groups().isEmpty() ? stream.head : stream.published;
                    return new Backlogs.StreamStatus(
                            stream.destination.broker(),
                            stream.destination.stream(),
                            stream.added - passedOn + stream.parked.size(),
                            timeOf(stream, passedOn + 1),
                            passedOn + 1,
                            stream.head,
                            stream.head - stream.pruned,
                            stream.refusal);
                })
                .toList();
    }

    private static @Nullable Instant timeOf(MemoryStream stream, long position) {
        Stored stored = stream.entries.get(position);
        return stored == null ? null : stored.time();
    }

    /** Gives events other bodies, by their ids. */
    synchronized MemoryOutbox replace(Map<String, byte[]> bodies) {
        streams.forEach(stream -> stream.entries.replaceAll((position, stored) -> {
            Entry entry = stored.entry();
            return new Stored(
                    new Entry(position, entry.messageId(), bodies.getOrDefault(entry.messageId(), entry.body())),
                    stored.time());
        }));
        return this;
    }

    synchronized Map<Integer, String> subscriptionsByFeed() {
        return feeds.stream().collect(Collectors.toMap(feed -> feed.id, feed -> feed.subscription.name()));
    }

    /** The events that it still holds. */
    synchronized Set<String> messageIds() {
        return streams.stream()
                .flatMap(stream -> stream.entries.values().stream())
                .map(stored -> stored.entry().messageId())
                .collect(Collectors.toCollection(HashSet::new));
    }

    /** The type strings that a subscription handles. */
    synchronized Set<String> typesOf(String subscription) {
        return feeds.stream()
                .filter(feed -> feed.subscription.name().equals(subscription))
                .flatMap(feed -> feed.subscription.receiver().types().stream())
                .collect(Collectors.toSet());
    }

    synchronized OutboxStream describe(int streamId) {
        return describe(stream(streamId));
    }

    /** Keeps the events at these positions, which come in ascending order. */
    synchronized void noteParked(int streamId, List<Long> positions, @Nullable String refusal) {
        stream(streamId).parked = positions;
        stream(streamId).refusal = refusal;
    }

    synchronized boolean isHandled() {
        return feeds.stream().allMatch(feed -> feed.handled >= feed.stream.added);
    }

    /** Takes all at once, since that costs nothing here. */
    @Override
    public synchronized List<Numbered> number(String broker, int max, int maxBackfill) {
        List<Numbered> numbered = new ArrayList<>();
        for (MemoryStream stream : streams) {
            if (stream.destination.broker().equals(broker) && stream.head < stream.added) {
                long first = stream.head + 1;
                stream.head = stream.added;
                numbered.add(new Numbered(describe(stream), first));
            }
        }
        return numbered;
    }

    @Override
    public synchronized List<OutboxStream> streams(String broker) {
        return streams.stream()
                .filter(stream -> stream.destination.broker().equals(broker))
                .map(this::describe)
                .toList();
    }

    @Override
    public synchronized long head(int streamId) {
        return stream(streamId).head;
    }

    @Override
    public synchronized List<Entry> read(int streamId, long from, long through) {
        return stream(streamId).entries.subMap(from, true, through, true).values().stream()
                .map(Stored::entry)
                .toList();
    }

    @Override
    public synchronized void markPublished(OutboxStream published, long position) {
        stream(published.id()).published = position;
    }

    @Override
    public synchronized boolean prune(Instant unreadBefore, int max) {
        for (MemoryStream stream : streams) {
            OutboxStream state = describe(stream);
            boolean unread = state.subscriptions().isEmpty()
                    && stream.destination.broker().equals(Destination.DEFAULT_BROKER);
            while (stream.pruned < stream.head
                    && (unread
                            ? stream.entries.firstEntry().getValue().time().isBefore(unreadBefore)
                            : stream.pruned < state.settled())) {
                stream.pruned = stream.entries.pollFirstEntry().getKey();
            }
        }
        return false;
    }

    private OutboxStream describe(MemoryStream stream) {
        List<MemoryFeed> readers =
                feeds.stream().filter(feed -> feed.stream.id == stream.id).toList();
        return new OutboxStream(
                stream.id,
                stream.destination.stream(),
                stream.destination.isBackfill(),
                stream.foreign,
                timeline,
                stream.head,
                stream.published,
                readers.stream()
                        .mapToLong(feed -> feed.handled)
                        .reduce(stream.parked.isEmpty() ? stream.published : stream.parked.get(0) - 1, Math::min),
                readers.stream().map(feed -> feed.subscription.name()).toList(),
                readers.stream()
                        .filter(feed -> feed.subscription.settings().usesBroker())
                        .map(feed -> feed.subscription.name())
                        .toList());
    }

    private MemoryStream stream(int id) {
        return streams.get(id);
    }

    private MemoryStream stream(Destination destination, boolean foreign) {
        for (MemoryStream known : streams) {
            if (known.destination.equals(destination) && known.foreign == foreign) {
                return known;
            }
        }
        streams.add(new MemoryStream(streams.size(), destination, foreign));
        return streams.get(streams.size() - 1);
    }
}
