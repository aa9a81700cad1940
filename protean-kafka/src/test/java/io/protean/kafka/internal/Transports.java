package io.protean.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.protean.spi.TopicReader;
import io.protean.spi.TopicReader.Received;
import io.protean.spi.TopicReader.Share;
import io.protean.spi.TopicRecord;
import io.protean.spi.TopicSender;
import io.protean.spi.Transport;
import io.protean.spi.TransportFactory;
import io.protean.spi.TransportFactory.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.kafka.autoconfigure.KafkaAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

/** Makes transports as an application would, and reads and writes text through them. */
final class Transports {

    static final Share ALL = new Share(0, 1);
    static final Duration PATIENT = Duration.ofSeconds(30);

    private Transports() {}

    static ApplicationContextRunner application(String servers) {
        return new ApplicationContextRunner()
                .withConfiguration(
                        AutoConfigurations.of(KafkaAutoConfiguration.class, ProteanKafkaAutoConfiguration.class))
                .withPropertyValues("spring.kafka.bootstrap-servers=" + servers);
    }

    static Settings settings(Map<String, String> properties, Duration timeout) {
        return new Settings("company", properties, timeout, Set.of("sent"), Set.of("read"));
    }

    static Transport to(String servers, Duration timeout) {
        return of(application(servers), Map.of(), timeout);
    }

    static Transport of(ApplicationContextRunner application, Map<String, String> properties, Duration timeout) {
        List<Transport> made = new ArrayList<>();
        application.run(
                context -> made.add(context.getBean(TransportFactory.class).create(settings(properties, timeout))));
        return made.get(0);
    }

    static String newName() {
        return "test." + UUID.randomUUID();
    }

    static List<TopicRecord> records(String... texts) {
        return Stream.of(texts)
                .map(text -> new TopicRecord("key", Map.of(), text.getBytes(UTF_8)))
                .toList();
    }

    static void send(Transport transport, String topic, List<TopicRecord> records) {
        try (TopicSender sender = transport.openSender(topic, topic)) {
            sender.send(records);
        }
    }

    static List<Received> read(TopicReader reader, int count) {
        List<Received> records = new ArrayList<>();
        eventually(() -> {
            records.addAll(
                    reader.read(count - records.size(), Duration.ofMillis(50)).records());
            return records.size() == count;
        });
        return records;
    }

    static List<String> texts(List<Received> records) {
        return records.stream()
                .map(received -> new String(received.content().value(), UTF_8))
                .toList();
    }

    static void eventually(Callable<Boolean> condition) {
        await().atMost(Duration.ofSeconds(90))
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .until(condition);
    }
}
