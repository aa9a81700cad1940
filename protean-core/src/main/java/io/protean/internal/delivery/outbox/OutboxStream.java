package io.protean.internal.delivery.outbox;

import java.util.List;

/**
 * How far a stream has come.
 *
 * @param foreign whether another service writes it, so that it has no positions
 * @param head the last position given out
 * @param published the position through which the broker is known to have accepted it
 * @param settled the position through which it was published and every subscription has handled it
 * @param subscriptions all that read it
 * @param groups the consumer groups of those that read it from the broker
 */
public record OutboxStream(
        int id,
        String name,
        boolean backfill,
        boolean foreign,
        String timeline,
        long head,
        long published,
        long settled,
        List<String> subscriptions,
        List<String> groups) {

    public OutboxStream withHead(long position) {
        return new OutboxStream(
                id, name, backfill, foreign, timeline, position, published, settled, subscriptions, groups);
    }

    public OutboxStream withPublished(long position) {
        return new OutboxStream(id, name, backfill, foreign, timeline, head, position, settled, subscriptions, groups);
    }
}
