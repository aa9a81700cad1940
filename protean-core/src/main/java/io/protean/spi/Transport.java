package io.protean.spi;

import java.util.List;
import java.util.Map;

/**
 * Carries records between services on topics, as Kafka does. Protean keeps the order, the retries and each reader's
 * positions in the database, so a transport only sends and reads. A {@link TransportFactory} makes one for each broker
 * of its type, and {@code TransportConformance} checks it.
 *
 * <p>It is shared between threads. Every call gives up by itself once the server has been silent for about the broker's
 * timeout, with a {@link io.protean.exception.ProteanException} that names the cause and the remedy. Protean then calls again.
 */
public interface Transport extends AutoCloseable {

    /**
     * Opens a sender, and fences every earlier one with that name, in any process. Once this has returned, no reader
     * gets a record of theirs after a record of the new one.
     *
     * @param name the same for all replicas that publish one stream, and different for any other stream
     * @throws TopicRefusedException if the server refuses the sender for a reason that waiting will not mend
     */
    TopicSender openSender(String topic, String name);

    /**
     * Opens a reader of a share of a topic's partitions. The transport spreads nothing over replicas itself.
     *
     * @param group the subscription's name, under which the server may show progress
     * @param positions how far the subscription has come, in any partitions. A partition of the share that has none
     *     starts at its oldest record, or where somebody else has put the group. What {@link TopicReader#acknowledge} has
     *     left does not count, since it may be ahead of a database that has been restored
     */
    TopicReader openReader(String topic, String group, TopicReader.Share share, List<TopicReader.Position> positions);

    /**
     * Returns, for each partition, about how many records a reader would get from these positions. That is zero once a
     * reader has reached the end.
     */
    Map<Integer, Long> backlog(String topic, String group, List<TopicReader.Position> positions);

    /** Forgets what was acknowledged under a subscription's name, if anything was. */
    void dropGroup(String group);

    /** Fails if the server does not answer. */
    void ping();

    /** Closes its connections, and those of the senders and readers that are still open. */
    @Override
    void close();
}
