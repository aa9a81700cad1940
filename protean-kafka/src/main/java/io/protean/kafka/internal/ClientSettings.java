package io.protean.kafka.internal;

import static java.util.Objects.requireNonNull;

import io.protean.exception.ConfigurationException;
import io.protean.spi.TransportFactory.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** The settings of one broker's clients: Protean's defaults, then Boot's, then the broker's own, then the fixed ones. */
record ClientSettings(Map<String, Object> producer, Map<String, Object> consumer) {

    /** The application chose these for its own listeners and transactions. The broker's properties may set them. */
    private static final Set<String> NOT_INHERITED = Set.of(
            "transactional.id",
            "transaction.timeout.ms",
            "max.in.flight.requests.per.connection",
            "retry.backoff.ms",
            "max.poll.records",
            "fetch.min.bytes",
            "fetch.max.wait.ms");

    private static final int LINGER = 2;
    private static final long LONGEST_TRANSACTION = Duration.ofMinutes(15).toMillis();
    private static final AtomicInteger CLIENTS = new AtomicInteger();

    static ClientSettings of(Settings settings, BootSettings boot) {
        BrokerProperties own = new BrokerProperties(settings);
        int timeout = (int) Math.min(settings.timeout().toMillis(), Integer.MAX_VALUE - LINGER);

        Map<String, Object> producer = inherited(boot.producer());
        // A transaction that follows another at once may be told to wait for that one's markers.
        producer.put("retry.backoff.ms", 20);
        // Until then, the transaction of a sender that died with no successor holds up every reader.
        producer.put("transaction.timeout.ms", (int) Math.min(2L * timeout, LONGEST_TRANSACTION));
        own.applyTo(producer, ClientKeys.PRODUCER);
        producer.put("acks", "all");
        producer.put("enable.idempotence", true);
        producer.put("linger.ms", LINGER);
        producer.put("max.block.ms", timeout);
        producer.put("request.timeout.ms", timeout);
        producer.put("delivery.timeout.ms", timeout + LINGER);
        producer.put("key.serializer", ByteArraySerializer.class);
        producer.put("value.serializer", ByteArraySerializer.class);

        Map<String, Object> consumer = inherited(boot.consumer());
        consumer.putIfAbsent("fetch.max.bytes", 4 << 20);
        consumer.put("fetch.max.wait.ms", Math.min(500, timeout / 2));
        own.applyTo(consumer, ClientKeys.CONSUMER);
        consumer.put("isolation.level", "read_committed");
        consumer.put("enable.auto.commit", false);
        consumer.put("allow.auto.create.topics", false);
        // So that the reader learns of a position that is gone, and can report it.
        consumer.put("auto.offset.reset", "none");
        consumer.put("group.protocol", "classic");
        consumer.put("request.timeout.ms", timeout);
        consumer.put("default.api.timeout.ms", timeout);
        consumer.put("key.deserializer", ByteArrayDeserializer.class);
        consumer.put("value.deserializer", ByteArrayDeserializer.class);

        check(settings.name(), ClientKeys.PRODUCER, producer);
        check(settings.name(), ClientKeys.CONSUMER, consumer);
        return new ClientSettings(producer, consumer);
    }

    String transactionalId(String sender) {
        return producer.getOrDefault("transactional.id", "") + sender;
    }

    /** Returns what an admin client needs to reach the same cluster as a client, and as the same user. */
    static Map<String, Object> admin(Map<String, Object> client) {
        Map<String, Object> admin = new HashMap<>(client);
        admin.keySet().removeIf(key -> !ClientKeys.isFor(ClientKeys.ADMIN, key));
        admin.remove("retry.backoff.ms");
        admin.put("default.api.timeout.ms", requireNonNull(client.get("request.timeout.ms")));
        return admin;
    }

    /** Returns a copy with a client id of its own, since two clients with one id clash in JMX. */
    static Map<String, Object> named(Map<String, Object> client, String role) {
        Map<String, Object> named = new HashMap<>(client);
        String prefix = client.containsKey("client.id") ? client.get("client.id") + "-" : "";
        named.put("client.id", prefix + "protean-" + role + "-" + CLIENTS.incrementAndGet());
        return named;
    }

    private static Map<String, Object> inherited(Map<String, Object> application) {
        Map<String, Object> settings = new HashMap<>(application);
        settings.keySet()
                .removeIf(key -> NOT_INHERITED.contains(key)
                        || ClientKeys.whyReserved(key).isPresent());
        // A client that has failed is replaced. Left to start over by itself, it logs hundreds of lines a second.
        settings.putIfAbsent("metadata.recovery.strategy", "none");
        return settings;
    }

    private static void check(String broker, ConfigDef client, Map<String, Object> settings) {
        try {
            if (client.parse(settings).get("bootstrap.servers") instanceof List<?> servers) {
                checkAddresses(servers);
            }
        } catch (ConfigException e) {
            throw new ConfigurationException(
                    "Kafka does not take a setting of broker '%s'. Correct it under spring.kafka or protean.brokers.%s.properties: %s"
                            .formatted(broker, broker, e.getMessage()),
                    e);
        }
    }

    /** Kafka would check them only together with looking the hosts up, which may fail for a while. */
    private static void checkAddresses(List<?> servers) {
        if (servers.isEmpty()
                || !servers.stream().allMatch(server -> server.toString().matches("\\S+:\\d{1,5}"))) {
            throw new ConfigException("bootstrap.servers", servers, "Expected a list of host:port");
        }
    }

    /** The settings hold passwords. */
    @Override
    public String toString() {
        return "ClientSettings";
    }
}
