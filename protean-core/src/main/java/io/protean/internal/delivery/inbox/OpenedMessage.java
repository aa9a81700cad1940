package io.protean.internal.delivery.inbox;

import static java.util.Objects.requireNonNull;

import io.protean.exception.InvalidDataException;
import io.protean.internal.delivery.broker.Excerpt;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Receiver;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.OrderingKey;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.text.StorableText;
import org.jspecify.annotations.Nullable;

/**
 * A message's bytes with their envelope, or else with the reason why they have none.
 *
 * @param inboxId the id by which a repeat is recognized, in every release
 */
public record OpenedMessage(
        Excerpt bytes,
        boolean oversized,
        @Nullable Envelope envelope,
        @Nullable RuntimeException unreadable,
        String inboxId,
        long key) {

    /** The limit is null for a message from the database, which this domain has accepted. */
    static OpenedMessage of(Feed feed, Excerpt bytes, String fallbackId, Receiver receiver, @Nullable SizeLimit limit) {
        boolean oversized =
                limit != null && bytes.size() > feed.limitOfEntries(limit).bytes();
        try {
            if (oversized) {
                throw new InvalidDataException("The message takes " + bytes.size()
                        + " bytes, and protean.max-message-size allows "
                        + requireNonNull(limit).bytes()
                        + ". Have the sender send less, or raise that setting and replay the message.");
            }
            Envelope envelope = receiver.open(bytes.bytes(), fallbackId);
            // Only our own relay stamps what it puts on a broker.
            boolean isForeign = limit != null && envelope.stamp() == null;
            if (isForeign) {
                envelope = receiver.asFromOtherService(envelope);
            }
            MessageMetadata metadata = envelope.metadata();
            // Another service's ids may repeat among its tenants.
            String id = StorableText.storable(Tenants.qualify(isForeign ? metadata.tenant() : null, metadata.id()));
            // A message that names no aggregate is ordered with no other.
            String aggregate =
                    metadata.tenant() == null || metadata.stream().isEmpty() || receiver.isShared(metadata.stream())
                            ? metadata.stream()
                            : metadata.storedStream();
            return new OpenedMessage(
                    bytes, false, envelope, null, id, OrderingKey.of(aggregate.isEmpty() ? id : aggregate));
        } catch (RuntimeException unreadable) {
            String id = StorableText.storable(fallbackId);
            return new OpenedMessage(bytes, oversized, null, unreadable, id, OrderingKey.of(id));
        }
    }

    public boolean isReadable() {
        return envelope != null;
    }

    /** Throws the reason if the message cannot be read. */
    public Envelope read() {
        if (envelope == null) {
            throw requireNonNull(unreadable);
        }
        return envelope;
    }

    String aggregate() {
        return envelope == null ? "" : envelope.metadata().stream();
    }
}
