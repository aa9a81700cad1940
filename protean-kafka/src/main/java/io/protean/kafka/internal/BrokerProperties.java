package io.protean.kafka.internal;

import io.protean.exception.ConfigurationException;
import io.protean.spi.TransportFactory.Settings;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What {@code protean.brokers.<name>.properties} says. It has the last word, so what cannot take effect is refused. */
final class BrokerProperties {

    private static final Logger log = LoggerFactory.getLogger(BrokerProperties.class);

    private static final int MOST_IN_FLIGHT = 5;
    private static final Pattern SSL_STORE = Pattern.compile("ssl\\.(keystore|truststore|engine)\\..*");

    private final Settings settings;

    BrokerProperties(Settings settings) {
        this.settings = settings;
        settings.properties().forEach(this::check);
    }

    void applyTo(Map<String, Object> target, ConfigDef client) {
        Set<String> keys = settings.properties().keySet();
        // A bundle would win over Kafka's own SSL settings, and a second cluster may need other certificates.
        if (keys.stream().anyMatch(SSL_STORE.asMatchPredicate()) && target.remove(BootSettings.SSL_BUNDLE) != null) {
            target.remove(BootSettings.SSL_ENGINE);
        }
        settings.properties().forEach((key, value) -> {
            if (target.containsKey(BootSettings.SSL_BUNDLE)
                    && key.startsWith("ssl.")
                    && !key.equals("ssl.endpoint.identification.algorithm")) {
                throw refusal(
                        key, "has no effect beside an SSL bundle. Set it in the bundle, under spring.ssl.bundle.");
            }
            if (ClientKeys.isFor(client, key)) {
                target.put(key, value);
            }
        });
    }

    private void check(String key, String value) {
        ClientKeys.whyReserved(key).ifPresent(reason -> {
            throw refusal(key, "cannot be set, because " + reason + ". Remove it.");
        });
        if (ClientKeys.isKnown(key)) {
            checkValue(key, value);
            return;
        }
        ClientKeys.resembling(key).ifPresent(known -> {
            throw refusal(key, "is not a setting of Kafka's clients. Write " + known + ", or remove it.");
        });
        log.warn("{} is not a setting of Kafka's clients. Remove it, unless a plug-in of theirs reads it.", path(key));
    }

    private void checkValue(String key, String value) {
        try {
            ClientKeys.all().map(client -> client.configKeys().get(key)).forEach(definition -> {
                if (definition != null) {
                    Object parsed = ConfigDef.parseType(key, value, definition.type);
                    if (definition.validator != null) {
                        definition.validator.ensureValid(key, parsed);
                    }
                }
            });
        } catch (ConfigException e) {
            throw refusal(key, "has a value that Kafka does not take. Correct it: " + e.getMessage());
        }
        if (key.equals("max.in.flight.requests.per.connection") && Integer.parseInt(value.trim()) > MOST_IN_FLIGHT) {
            throw refusal(key, "is too high for Kafka to keep records in order. Set it to 5 or less.");
        }
        if (key.equals("fetch.max.wait.ms")
                && Integer.parseInt(value.trim()) >= settings.timeout().toMillis()) {
            throw refusal(key, "would make a quiet topic look like an outage. Set it below the broker's timeout.");
        }
    }

    private ConfigurationException refusal(String key, String problem) {
        return new ConfigurationException(path(key) + " " + problem);
    }

    private String path(String key) {
        return "protean.brokers." + settings.name() + ".properties." + key;
    }
}
