package io.protean.internal.subscription;

import static java.util.Objects.requireNonNull;

import io.protean.internal.message.Envelope;
import io.protean.internal.message.OrderingKey;
import io.protean.internal.message.Stamp;
import io.protean.internal.outbox.Outbox;
import io.protean.internal.validation.StorableText;
import io.protean.spi.StreamConsumer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message on its way to a handler. */
public final class Delivery {

    private final Feed feed;
    private final byte[] body;
    private final String fallbackId;
    private final @Nullable Envelope envelope;
    private final @Nullable RuntimeException unreadable;
    private Feed home;
    private long position;
    private long key;
    private @Nullable String entryId;
    private @Nullable HeldMessage held;
    private Triage.Outcome triage = Triage.Outcome.HANDLE;
    private List<Delivery> followers = List.of();
    private Runnable whenDone = () -> {};
    private volatile boolean done;

    private Delivery(Feed feed, byte[] body, String fallbackId, Receiver receiver) {
        this.feed = feed;
        this.home = feed;
        this.body = body;
        this.fallbackId = fallbackId;
        Envelope opened = null;
        RuntimeException failure = null;
        try {
            opened = receiver.open(body, fallbackId);
        } catch (RuntimeException e) {
            failure = e;
        }
        this.envelope = opened;
        this.unreadable = failure;
        // A message that names no aggregate is ordered with no other.
        String aggregate = opened == null ? "" : opened.metadata().stream();
        this.key = OrderingKey.of(aggregate.isEmpty() ? messageId() : aggregate);
    }

    /** Returns null for an entry from another timeline, whose message comes again under the present one if it exists. */
    static @Nullable Delivery fromStream(Feed feed, StreamConsumer.Entry entry, Receiver receiver) {
        Delivery delivery = new Delivery(feed, entry.body(), entry.id(), receiver);
        delivery.entryId = entry.id();
        Stamp stamp = delivery.envelope == null ? Stamp.findIn(entry.body()) : delivery.envelope.stamp();
        if (stamp != null && !feed.foreign()) {
            if (!stamp.timeline().equals(feed.timeline())) {
                return null;
            }
            delivery.position = stamp.position();
        }
        return delivery;
    }

    static Delivery fromOutbox(Feed feed, Outbox.Entry entry, Receiver receiver) {
        Delivery delivery = new Delivery(feed, entry.body(), entry.messageId(), receiver);
        delivery.position = entry.position();
        return delivery;
    }

    static Delivery fromLog(Feed log, List<Feed> feeds, Outbox.Entry entry, Receiver receiver) {
        Delivery delivery = fromOutbox(log, entry, receiver);
        String stream = delivery.envelope == null ? "" : delivery.envelope.metadata().stream();
        delivery.home = feeds.stream()
                .filter(feed -> !feed.foreign() && stream.startsWith(feed.stream() + "-"))
                .findFirst()
                .orElse(log);
        return delivery;
    }

    static Delivery fromHeld(Feed feed, HeldMessage held, Receiver receiver) {
        Delivery delivery = new Delivery(feed, held.body(), held.messageId(), receiver);
        delivery.held = held;
        delivery.entryId = held.entryId();
        delivery.key = held.key();
        return delivery;
    }

    public Feed feed() {
        return feed;
    }

    /** The feed under which it is held. For an event from the log that is its stream's, whose later events must wait. */
    public Feed home() {
        return home;
    }

    public byte[] body() {
        return body;
    }

    /** Its position in the outbox, or 0 if somebody else put it on the stream. */
    public long position() {
        return position;
    }

    public long key() {
        return key;
    }

    /** The message's id, made safe to store and to log. */
    public String messageId() {
        return StorableText.printable(
                envelope == null ? fallbackId : envelope.metadata().id());
    }

    /** The message's type, made safe to store and to log. */
    public String type() {
        return envelope == null
                ? "unreadable"
                : StorableText.printable(envelope.metadata().type());
    }

    boolean isReadable() {
        return envelope != null;
    }

    /** Throws the reason if the message cannot be read. */
    Envelope envelope() {
        if (envelope == null) {
            throw requireNonNull(unreadable);
        }
        return envelope;
    }

    /** The held messages of the same aggregate that come next, if they were fetched along with this one. */
    List<Delivery> followers() {
        return followers;
    }

    void followers(List<Delivery> next) {
        followers = next;
    }

    Triage.Outcome triage() {
        return triage;
    }

    void triage(Triage.Outcome outcome) {
        triage = outcome;
    }

    /** Its id in the broker, unless it was read from the database. */
    public @Nullable String entryId() {
        return entryId;
    }

    @Nullable
    HeldMessage held() {
        return held;
    }

    void whenDone(Runnable listener) {
        whenDone = listener;
    }

    /** Says that a committed transaction has handled or held the message, or that none has to. */
    void done() {
        done = true;
        whenDone.run();
    }

    boolean isDone() {
        return done;
    }
}
