package io.protean.kafka.internal;

import io.protean.spi.TransportFactory.Settings;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.springframework.util.StringUtils;

/** One way into a cluster. Senders and readers have one each, since Boot can give them different servers and users. */
record Endpoint(Map<String, Object> settings, Cluster cluster, Failures failures, OpenClients clients) {

    static Endpoint of(Settings broker, Map<String, Object> settings, OpenClients clients) {
        Object servers = settings.get("bootstrap.servers");
        String addresses = servers instanceof Collection<?> several
                ? StringUtils.collectionToCommaDelimitedString(several)
                : String.valueOf(servers);
        return new Endpoint(
                settings,
                new Cluster(ClientSettings.admin(settings), clients, broker.timeout()),
                new Failures(broker.name(), addresses, broker.timeout()),
                clients);
    }

    /** Returns the endpoint for other settings, which shares this one's admin client if it can. */
    Endpoint sibling(Settings broker, Map<String, Object> other) {
        return connection(settings).equals(connection(other))
                ? new Endpoint(other, cluster, failures, clients)
                : of(broker, other, clients);
    }

    Duration timeout() {
        return failures.timeout();
    }

    <T> T ask(String action, Function<Cluster, T> question) {
        try {
            return question.apply(cluster);
        } catch (KafkaException e) {
            throw failures.of(action, e);
        }
    }

    void tell(String action, Consumer<Cluster> request) {
        try {
            request.accept(cluster);
        } catch (KafkaException e) {
            throw failures.of(action, e);
        }
    }

    private static Map<String, Object> connection(Map<String, Object> settings) {
        Map<String, Object> connection = ClientSettings.admin(settings);
        connection.remove("client.id");
        return connection;
    }

    /** The settings hold passwords. */
    @Override
    public String toString() {
        return failures.servers();
    }
}
