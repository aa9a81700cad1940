package io.protean.internal.delivery.inbox;

import io.protean.internal.delivery.broker.CuttingConsumer;
import io.protean.internal.delivery.broker.Excerpt;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Receiver;
import io.protean.internal.model.message.Stamp;
import io.protean.internal.support.text.StorableText;
import io.protean.spi.StreamConsumer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A message on its way to a handler.
 *
 * @param home the feed under which it is held. For an event from the log that is its stream's, whose later events must wait
 * @param position in the outbox, or 0 if it is held or somebody else put it on the stream
 * @param entryId its id in the broker, unless it was read from the database
 * @param original the whole of an entry that its broker has cut
 */
public record Delivery(
        Feed feed,
        Feed home,
        OpenedMessage message,
        long position,
        @Nullable String entryId,
        CuttingConsumer.@Nullable Original original,
        @Nullable HeldMessage held) {

    /** Returns null for an entry from another timeline, whose message comes again under the present one if it exists. */
    public static @Nullable Delivery fromStream(
            Feed feed,
            StreamConsumer.Entry entry,
            CuttingConsumer.@Nullable Original original,
            Receiver receiver,
            SizeLimit limit) {
        Excerpt bytes = original == null ? Excerpt.whole(entry.body()) : new Excerpt(entry.body(), original.size());
        OpenedMessage message = OpenedMessage.of(feed, bytes, entry.id(), receiver, limit);
        Stamp stamp = message.isReadable()
                ? message.read().stamp()
                : Stamp.findIn(original == null ? entry.body() : original.end());
        if (stamp == null || feed.kind() != Feed.Kind.OWN_STREAM) {
            return new Delivery(feed, feed, message, 0, entry.id(), original, null);
        }
        return stamp.timeline().equals(feed.timeline())
                ? new Delivery(feed, feed, message, stamp.position(), entry.id(), original, null)
                : null;
    }

    public static Delivery fromTopic(Feed feed, TopicMessage record, Receiver receiver, SizeLimit limit) {
        OpenedMessage opened = OpenedMessage.of(
                feed, Excerpt.whole(record.body()), TopicMessage.idOf(record.received()), receiver, limit);
        String source =
                opened.isReadable() && !record.source().isEmpty() ? StorableText.storable(record.source()) + " " : "";
        OpenedMessage message = new OpenedMessage(
                opened.bytes(),
                opened.oversized(),
                opened.envelope(),
                opened.isReadable() || record.unreadable() == null ? opened.unreadable() : record.unreadable(),
                source + opened.inboxId(),
                record.orderingKey(opened.key()));
        return new Delivery(feed, feed, message, 0, record.entryId(), null, null);
    }

    public static Delivery fromOutbox(Feed feed, Outbox.Entry entry, Receiver receiver) {
        OpenedMessage message = OpenedMessage.of(feed, Excerpt.whole(entry.body()), entry.messageId(), receiver, null);
        return new Delivery(feed, feed, message, entry.position(), null, null, null);
    }

    public static Delivery fromHeld(Feed feed, HeldMessage held, Receiver receiver, SizeLimit limit) {
        Excerpt bytes = new Excerpt(held.body(), held.size());
        OpenedMessage message =
                OpenedMessage.of(feed, bytes, held.messageId(), receiver, held.entryId() == null ? null : limit);
        return new Delivery(feed, feed, message, 0, held.entryId(), null, held);
    }

    /** Returns it with the production lane of its aggregate's stream as its home, if that is among the feeds. */
    public Delivery heldWithProduction(List<Feed> feeds) {
        Feed production = feeds.stream()
                .filter(lane -> lane.kind() == Feed.Kind.OWN_STREAM
                        && message.aggregate().startsWith(lane.stream() + "-"))
                .findFirst()
                .orElse(feed);
        return new Delivery(feed, production, message, position, entryId, original, held);
    }

    /**
     * Whether the database delivers it again if a crash undoes its mark. Another sender's message is gone once it has been
     * acknowledged, and a held one may be a command.
     */
    public boolean comesAgainAfterCrash() {
        return position > 0;
    }

    /** Whether later messages are ordered behind it. Each scheduled message has a key of its own. */
    public boolean hasAggregate() {
        return feed.kind() != Feed.Kind.SCHEDULE
                && (!message.aggregate().isEmpty() || (entryId != null && TopicMessage.isKeyed(entryId)));
    }

    /** Messages with one key are handled in order. */
    public long key() {
        return held == null ? message.key() : held.key();
    }

    public @Nullable String tenant() {
        return message.isReadable() ? message.read().metadata().tenant() : null;
    }

    public Attempts attempts() {
        return held == null ? Attempts.NONE : held.attempts();
    }

    /** Of an oversized message, this may be only the start. */
    public byte[] body() {
        return message.bytes().bytes();
    }

    /** The message's id, made safe to store and to log. */
    public String messageId() {
        return StorableText.printable(
                message.isReadable() ? message.read().metadata().id() : message.inboxId());
    }

    /** The message's type, made safe to store and to log. */
    public String type() {
        return message.isReadable()
                ? StorableText.printable(message.read().metadata().type())
                : "unreadable";
    }
}
