package io.protean.internal.message;

/**
 * A stream on a broker.
 *
 * @param category whose subscriptions read the stream
 * @param stream the category itself, or its backfill lane
 */
public record Destination(String broker, String category, String stream) {

    /** The broker that this domain's own subscriptions read. */
    public static final String DEFAULT_BROKER = "default";

    public static Destination of(String category) {
        return new Destination(DEFAULT_BROKER, category, category);
    }

    /** Whether what goes there gives way to other messages. */
    public boolean isBackfill() {
        return !stream.equals(category);
    }
}
