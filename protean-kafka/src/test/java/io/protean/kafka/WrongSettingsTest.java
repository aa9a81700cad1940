package io.protean.kafka;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.billing.Billing;
import com.example.shipping.Shipping;
import io.protean.test.internal.Loopback;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** None of these gets as far as a server. */
class WrongSettingsTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            protean.brokers.company.type=kafak                    | Use one of [redis, kafka]
            protean.brokers.company.type=redis                    | or set protean.brokers.company.type to kafka
            protean.brokers.company.url=localhost:1               | spring.kafka.bootstrap-servers
            protean.brokers.company.format=avro                   | cloudevents
            protean.brokers.company.topics.paymnet=money          | use one of [payment]
            protean.brokers.company.topics.payment=billing::money | billing::money
            protean.brokers.company.properties.acks=1             | protean.brokers.company.properties.acks
            protean.brokers.company.topic.payment=money           | protean.brokers.company.topics.payment
            protean.brokers.company.bootstrap-servers=kafka:1     | protean.brokers.company.properties.bootstrap.servers
            protean.brokers.partner.format=cloudevents            | Set protean.brokers.partner.type to kafka
            protean.brokers.default.type=kafka                    | takes only a retention
            """)
    void aPublisherIsStoppedWithTheRemedy(String setting, String remedy) {
        Installation billing = inMemory(Billing.class).with("protean.outbox.external-brokers=company", setting);

        assertThatThrownBy(billing::start).hasStackTraceContaining(remedy);
    }

    @Test
    void aTopicHasAtMostSixteenReaders() {
        Installation shipping = inMemory(Shipping.class).with("protean.server.subscriptions.Payments.partitions=17");

        assertThatThrownBy(shipping::start).hasStackTraceContaining("at most 16 readers");
    }

    private static Installation inMemory(Class<?> main) {
        return new Installation(main, Map.of())
                .with(
                        "spring.application.name=wrong",
                        "spring.main.web-application-type=none",
                        "spring.main.banner-mode=off",
                        "spring.kafka.bootstrap-servers=" + Loopback.ADDRESS + ":" + Loopback.freePort(),
                        "protean.brokers.company.type=kafka");
    }
}
