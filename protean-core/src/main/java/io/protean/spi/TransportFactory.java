package io.protean.spi;

import java.time.Duration;
import java.util.Map;
import java.util.Set;

/** Makes a kind of {@link Transport} available under a name. Register it as a bean. */
public interface TransportFactory {

    /** What {@code protean.brokers.<name>.type} is set to. */
    String type();

    /**
     * Is called at startup for each broker of this type that is in use. It must not need the server to be up.
     *
     * @throws io.protean.exception.ConfigurationException if a setting or the name of a topic is wrong
     */
    Transport create(Settings settings);

    /**
     * One section of {@code protean.brokers}, and what the application does with that broker.
     *
     * @param name the section's
     * @param properties the section's {@code properties}, with keys as they were written
     * @param timeout how long the server may be silent before a call fails
     * @param sentTopics all that senders will be opened for
     * @param readTopics all that readers will be opened for
     */
    record Settings(
            String name,
            Map<String, String> properties,
            Duration timeout,
            Set<String> sentTopics,
            Set<String> readTopics) {}
}
