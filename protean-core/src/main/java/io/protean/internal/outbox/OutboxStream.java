package io.protean.internal.outbox;

import java.util.List;

/**
 * How far a stream has come.
 *
 * @param head the last position given out
 * @param published the position through which the broker is known to have accepted it
 * @param settled the position through which it was published and every subscription has handled it
 * @param groups the consumer groups of its subscriptions
 */
public record OutboxStream(
        int id,
        String name,
        boolean backfill,
        String timeline,
        long head,
        long published,
        long settled,
        List<String> groups) {}
