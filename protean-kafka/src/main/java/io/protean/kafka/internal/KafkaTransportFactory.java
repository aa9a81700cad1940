package io.protean.kafka.internal;

import io.protean.exception.ConfigurationException;
import io.protean.spi.Transport;
import io.protean.spi.TransportFactory;
import java.util.regex.Pattern;
import org.springframework.beans.factory.BeanFactory;

/** Looks for Boot's Kafka beans only when a broker needs them, so the module costs nothing where it is not used. */
final class KafkaTransportFactory implements TransportFactory {

    private static final Pattern TOPIC = Pattern.compile("(?!\\.{1,2}$)[a-zA-Z0-9._-]{1,249}");

    private final BeanFactory beans;

    KafkaTransportFactory(BeanFactory beans) {
        this.beans = beans;
    }

    @Override
    public String type() {
        return "kafka";
    }

    @Override
    public Transport create(Settings settings) {
        settings.sentTopics().forEach(topic -> checkName(settings.name(), topic));
        settings.readTopics().forEach(topic -> checkName(settings.name(), topic));
        return new KafkaTransport(settings, ClientSettings.of(settings, BootSettings.of(settings.name(), beans)));
    }

    private static void checkName(String broker, String topic) {
        if (!TOPIC.matcher(topic).matches()) {
            throw new ConfigurationException(
                    ("Broker '%s' is Kafka, where '%s' cannot be the name of a topic. Use up to"
                                    + " 249 ASCII letters, digits, '.', '_' and '-'. Protean's own topics are named"
                                    + " <domain>.<aggregate>, such as billing.payment.")
                            .formatted(broker, topic));
        }
    }
}
