package io.protean.internal.delivery.topic;

import io.protean.internal.model.message.TopicNames;
import io.protean.spi.Transport;

/**
 * A broker with topics that this process uses.
 *
 * @param cloudEvents whether events are published there as CloudEvents, and not in the wire format
 * @param snakeCase whether their components are spelt in snake case
 */
public record NamedTransport(Transport transport, TopicNames topics, boolean cloudEvents, boolean snakeCase) {}
