package com.example.parcels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.protean.DomainRepository;
import io.protean.test.ProteanTest;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.TestPropertySource;

/** A slice has topics in memory, with the names and the format that Kafka would get. */
@ProteanTest
@TestPropertySource(
        properties = {
            "spring.application.name=parcels",
            "protean.brokers.company.type=kafka",
            "protean.brokers.company.format=cloudevents",
            "protean.outbox.external-brokers=company"
        })
class SliceTest {

    @Test
    void aPublishedEventReachesASubscriberOfItsTopic(@Autowired DomainRepository<Parcels.Parcel> parcels) {
        parcels.add(new Parcels.Parcel("p-1"));

        await().atMost(Duration.ofSeconds(60))
                .untilAsserted(() -> assertThat(Parcels.READ).containsExactly(Map.of("parcel", "p-1")));
    }
}
