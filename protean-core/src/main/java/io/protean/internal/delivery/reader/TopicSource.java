package io.protean.internal.delivery.reader;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.inbox.TopicMessage;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Receiver;
import io.protean.internal.delivery.topic.RecordOpener;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.support.concurrent.Every;
import io.protean.spi.TopicReader;
import io.protean.spi.TopicReader.Position;
import io.protean.spi.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the partitions of a topic that fall to one lease. The database records how far it has come, so the offsets go back
 * with a restore, and a frozen replica cannot move them. What is read twice is dropped by the inbox.
 */
final class TopicSource implements Source {

    private static final Logger logger = LoggerFactory.getLogger(TopicSource.class);

    private final Lease lease;
    private final Feed feed;
    private final Receiver receiver;
    private final Transport transport;
    private final EngineServices services;
    private final RecordOpener opener;
    private final Every checkpoint;
    private final IdentityHashMap<Delivery, Position> inHand = new IdentityHashMap<>();
    private final Map<Integer, Position> reached = new TreeMap<>();
    private final Map<Integer, Position> saved = new HashMap<>();
    private @Nullable TopicReader reader;
    private boolean brokerIsTold;
    private boolean warnedOfTombstones;

    TopicSource(Assignment assignment, Feed feed, Transport transport) {
        this.lease = assignment.lease();
        this.feed = feed;
        this.receiver = assignment.subscription().receiver();
        this.transport = transport;
        this.services = assignment.services();
        this.opener = new RecordOpener(MessageMappers.standard(), feed.stream());
        this.checkpoint = new Every(services.settings().checkpointInterval(), services.clock());
    }

    @Override
    public List<Delivery> next(int max, Duration wait) throws InterruptedException {
        try {
            TopicReader.Batch batch =
                    reader().read(max, unsaved().isEmpty() ? wait : Every.shorter(wait, checkpoint.remaining()));
            saveStarts(batch);
            IdentityHashMap<Delivery, Position> taken = new IdentityHashMap<>();
            List<Delivery> deliveries = new ArrayList<>();
            for (TopicReader.Received received : batch.records()) {
                TopicMessage message = opener.open(received);
                Delivery delivery = Delivery.fromTopic(feed, message, receiver, services.sizeLimit());
                if (!isSkipped(message, delivery)) {
                    taken.put(delivery, received.position());
                    deliveries.add(delivery);
                }
            }
            // Only now, so that after any failure above the next reader starts at this batch.
            inHand.putAll(taken);
            batch.reached().forEach(position -> reached.put(position.partition(), position));
            return deliveries;
        } catch (RuntimeException | InterruptedException failure) {
            disconnect();
            throw failure;
        }
    }

    /** A topic's records have no positions in the outbox. */
    @Override
    public long lastPosition() {
        return 0;
    }

    @Override
    public void finished(Delivery delivery) {
        inHand.remove(delivery);
    }

    @Override
    public void acknowledgeIfDue() {
        List<Position> moved = checkpoint.remaining().isZero() ? unsaved() : List.of();
        if (!moved.isEmpty() && checkpoint.isDue()) {
            save(moved);
        }
        tellBroker();
    }

    @Override
    public void acknowledge() {
        save(unsaved());
        tellBroker();
    }

    @Override
    public void disconnect() {
        TopicReader closing = reader;
        reader = null;
        brokerIsTold = false;
        if (closing != null) {
            closing.close();
        }
    }

    /** A new reader does so too, since the last one may have been stopped before it could. */
    private void tellBroker() {
        if (reader == null || brokerIsTold || saved.isEmpty()) {
            return;
        }
        try {
            reader.acknowledge(List.copyOf(saved.values()));
            brokerIsTold = true;
        } catch (RuntimeException failure) {
            disconnect();
            throw failure;
        }
    }

    private TopicReader reader() {
        if (reader == null) {
            TopicReader.Share share = new TopicReader.Share(lease.partition(), lease.partitions());
            for (Position stored : services.cursors().of(lease.subscription(), feed.broker(), feed.stream())) {
                if (share.includes(stored.partition())) {
                    saved.put(stored.partition(), stored);
                    reached.putIfAbsent(stored.partition(), stored);
                }
            }
            reader = transport.openReader(feed.stream(), lease.subscription(), share, List.copyOf(reached.values()));
        }
        return reader;
    }

    /**
     * A partition with no cursor may start where an earlier consumer has left the group. The first acknowledgement replaces
     * that offset, so the start is stored before any record is handled.
     */
    private void saveStarts(TopicReader.Batch batch) {
        Map<Integer, Position> starts = new HashMap<>();
        Stream.concat(batch.records().stream().map(TopicReader.Received::position), batch.reached().stream())
                .filter(position -> !saved.containsKey(position.partition()))
                .forEach(position -> starts.putIfAbsent(position.partition(), position));
        save(List.copyOf(starts.values()));
    }

    private void save(List<Position> positions) {
        if (!positions.isEmpty()) {
            services.cursors().save(lease, feed, positions);
            brokerIsTold = false;
            positions.forEach(position -> saved.put(position.partition(), position));
        }
    }

    /** For each partition that has moved, the position before which nothing is in hand any more. */
    private List<Position> unsaved() {
        Map<Integer, Position> done = new HashMap<>();
        inHand.values()
                .forEach(position -> done.merge(
                        position.partition(), position, (one, other) -> one.offset() <= other.offset() ? one : other));
        reached.forEach(done::putIfAbsent);
        return done.values().stream()
                .filter(position -> !position.equals(saved.get(position.partition())))
                .toList();
    }

    private boolean isSkipped(TopicMessage message, Delivery delivery) {
        String type = message.type();
        if (TopicMessage.TOMBSTONE.equals(type)
                && message.received().content().value() == null
                && !receiver.types().contains(type)) {
            if (!warnedOfTombstones) {
                warnedOfTombstones = true;
                logger.warn(
                        "{} skips the tombstones of {}. To handle them, list \"{}\" among the types of a @Subscriber.",
                        lease.subscription(),
                        feed.stream(),
                        TopicMessage.TOMBSTONE);
            }
            return true;
        }
        // A topic may carry other types in other encodings or sizes, which are no concern of this subscriber.
        return !delivery.message().isReadable()
                && type != null
                && receiver.interestIn(MessageMetadata.unknown("", type)) == Receiver.Interest.NOT_HANDLED;
    }
}
