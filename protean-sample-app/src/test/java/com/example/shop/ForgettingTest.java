package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.protean.Erasure;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

@Tag("slow")
class ForgettingTest extends InBothModes {

    @Test
    void aForgottenCustomerLeavesNoAddressAndCanRegisterAgain() {
        Map<String, String> person = Map.of("name", "Ann", "email", UUID.randomUUID() + "@example.com");
        UUID customerId = UUID.fromString(shop.post("/customers", person).id());
        await().atMost(Duration.ofSeconds(30))
                .until(() -> shop.get("/customers/" + customerId).body().has("email"));
        Erasure erasure = running.application().getBean(Erasure.class);

        Erasure.Request request = erasure.forget(customerId);
        boolean done = request.await(Duration.ofMinutes(1));

        assertThat(done).isTrue();
        JsonNode summary = shop.get("/customers/" + customerId).body();
        assertThat(summary.get("email").asString()).isEqualTo(Erasure.ERASED);
        assertThat(shop.post("/customers", person).id()).isNotEqualTo(customerId.toString());
    }
}
