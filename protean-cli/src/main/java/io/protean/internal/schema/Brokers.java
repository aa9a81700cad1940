package io.protean.internal.schema;

import java.util.List;
import java.util.Map;

/**
 * What an AsyncAPI document needs to know of the brokers, which an IR does not tell. It has no address and no credentials.
 *
 * @param redis whether published events are described as entries of Redis streams
 */
public record Brokers(boolean redis, List<Kafka> kafka) {
    /** For a saved IR, which comes with no properties. */
    public static final Brokers UNKNOWN = new Brokers(true, List.of());

    /**
     * One Kafka cluster.
     *
     * @param external whether published events go there
     * @param topics those that replace the usual ones, by aggregate
     */
    public record Kafka(
            String name, boolean external, boolean cloudEvents, boolean snakeCase, Map<String, String> topics) {}
}
