package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.protean.test.internal.Http;
import java.math.BigDecimal;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.context.ApplicationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Calls the shop as a client would. */
record ShopClient(Http http) {

    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    record Answer(int status, JsonNode body) {

        String id() {
            assertThat(status).as("status of %s", body).isEqualTo(201);
            return body.get("id").asString();
        }

        String text(String pointer) {
            return body.at(pointer).asString();
        }
    }

    static ShopClient of(ApplicationContext shop) {
        return new ShopClient(new Http(shop.getEnvironment().getRequiredProperty("local.server.port", Integer.class)));
    }

    Answer get(String path) {
        return answer(http.get(path));
    }

    Answer post(String path, Object body, String... headers) {
        return answer(http.post(path, body instanceof String json ? json : JSON.writeValueAsString(body), headers));
    }

    Answer put(String path, Object body) {
        return answer(http.send("PUT", path, JSON.writeValueAsString(body)));
    }

    String newCustomer() {
        return post("/customers", Map.of("name", "Zoë", "email", UUID.randomUUID() + "@example.com"))
                .id();
    }

    String newProduct(int stock) {
        String product = "sku-" + UUID.randomUUID();
        assertThat(put("/inventory/" + product, Map.of("quantity", stock)).status())
                .isEqualTo(204);
        return product;
    }

    Answer placeOrder(String customer, String product, int quantity, String unitPrice) {
        Object item = Map.of("productId", product, "quantity", quantity, "unitPrice", new BigDecimal(unitPrice));
        return post("/orders", Map.of("customerId", customer, "items", List.of(item)));
    }

    /** Sends requests at the same moment, and returns their statuses. */
    static List<Integer> atOnce(List<Supplier<Answer>> requests) {
        return requests.stream()
                .map(request -> CompletableFuture.supplyAsync(request, task -> new Thread(task).start()))
                .toList()
                .stream()
                .map(answer -> answer.join().status())
                .toList();
    }

    /** Waits until a read model shows a value. */
    Answer eventually(String path, String pointer, Object expected) {
        return await().atMost(Duration.ofSeconds(30))
                .pollInterval(Duration.ofMillis(20))
                .until(() -> get(path), answer -> answer.text(pointer).equals(expected.toString()));
    }

    private static Answer answer(HttpResponse<String> response) {
        return new Answer(response.statusCode(), JSON.readTree(response.body()));
    }
}
