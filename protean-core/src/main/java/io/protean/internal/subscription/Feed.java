package io.protean.internal.subscription;

/**
 * One stream as one subscription reads it, at the moment when its lease was taken.
 *
 * @param handled the position through which every message has been dealt with
 * @param head the last position given out on the stream
 */
public record Feed(
        int id,
        int streamId,
        String broker,
        String stream,
        boolean backfill,
        String timeline,
        long handled,
        long head) {}
