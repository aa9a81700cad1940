package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.shop.ShopClient.Answer;
import io.protean.DeadLetter;
import io.protean.DeadLetters;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.jdbc.core.simple.JdbcClient;

class ShopTest extends InBothModes {

    @Test
    void anOrderReachesEveryReadModelAndReservesItsStock() {
        String customer = shop.newCustomer();
        String product = shop.newProduct(10);

        String order = shop.placeOrder(customer, product, 3, "19.99").id();
        shop.placeOrder(customer, product, 1, "0.10").id();

        Answer summary = shop.eventually("/orders/" + order, "/status", "PLACED");
        assertThat(summary.body().propertyNames())
                .containsExactlyInAnyOrder("id", "customerId", "status", "total", "items");
        assertThat(summary.text("/total")).isEqualTo("59.97");
        assertThat(summary.text("/items/0/productId")).isEqualTo(product);
        shop.eventually("/customers/" + customer, "/orderCount", 2);
        Answer buyer = shop.get("/customers/" + customer);
        assertThat(buyer.body().propertyNames())
                .containsExactlyInAnyOrder("id", "name", "email", "orderCount", "lifetimeSpend", "loyaltyTier");
        assertThat(buyer.text("/name")).isEqualTo("Zoë");
        assertThat(buyer.text("/lifetimeSpend")).isEqualTo("60.07");
        assertThat(shop.eventually("/inventory/" + product, "/reserved", 4).text("/available"))
                .isEqualTo("6");
    }

    @Test
    void aPaymentThatIsSentAgainWithItsKeyIsNoConflict() {
        String pay = newOrder() + "/pay";
        String key = UUID.randomUUID().toString();

        assertThat(shop.post(pay, "", "Idempotency-Key", key).status()).isEqualTo(200);
        assertThat(shop.post(pay, "", "Idempotency-Key", key).status()).isEqualTo(200);
        assertThat(shop.post(pay, "").status()).isEqualTo(409);
    }

    @Test
    void anOrderGoesThroughItsStatesInTurn() {
        String order = newOrder();

        assertThat(shop.post(order + "/ship", "").status()).isEqualTo(409);
        assertThat(shop.post(order + "/pay", "").status()).isEqualTo(200);
        assertThat(shop.post(order + "/pay", "").status()).isEqualTo(409);
        assertThat(shop.post(order + "/ship", "").status()).isEqualTo(200);
        assertThat(shop.post(order + "/cancel", Map.of("reason", "late")).text("/error"))
                .isEqualTo("Cannot cancel an order that is SHIPPED");
        assertThat(shop.post(order + "/deliver", "").status()).isEqualTo(200);

        shop.eventually(order, "/status", "DELIVERED");
    }

    @Test
    void anUnshippedOrderCanBeCancelledButNotRefunded() {
        String order = newOrder();

        Answer refund = shop.post(order + "/refund", Map.of("reason", "changed my mind"));
        assertThat(refund.status()).isEqualTo(400);
        assertThat(refund.text("/error/status/0")).isEqualTo("Only shipped or delivered orders can be refunded");

        assertThat(shop.post(order + "/cancel", Map.of("reason", "changed my mind"))
                        .status())
                .isEqualTo(200);
        shop.eventually(order, "/status", "CANCELLED");
    }

    @Test
    void aShippedOrderCanBeRefunded() {
        String order = newOrder();
        shop.post(order + "/pay", "");
        shop.post(order + "/ship", "");

        assertThat(shop.post(order + "/refund", Map.of("amount", 2, "reason", "dented"))
                        .status())
                .isEqualTo(200);

        shop.eventually(order, "/status", "REFUND_REQUESTED");
    }

    @Test
    void badCustomersAreRefusedByField() {
        Answer answer = shop.post("/customers", Map.of("name", " ", "email", "nowhere"));

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.body().get("error").propertyNames()).containsExactly("email", "name");
    }

    @Test
    void textThatCannotBeStoredIsABadRequest() {
        for (String escape : List.of("\\u0000", "\\ud83d")) {
            Answer answer = shop.post("/customers", "{\"name\": \"a" + escape + "\", \"email\": \"a@example.com\"}");

            assertThat(answer.status()).isEqualTo(400);
            assertThat(answer.body().get("error").propertyNames()).containsExactly("name");
        }
    }

    @Test
    void ofSimultaneousRegistrationsWithOneEmailOneSucceeds() {
        Map<String, String> customer = Map.of("name", "Twin", "email", UUID.randomUUID() + "@example.com");

        assertThat(ShopClient.atOnce(Collections.nCopies(6, () -> shop.post("/customers", customer))))
                .containsExactlyInAnyOrder(201, 422, 422, 422, 422, 422);
    }

    @Test
    void anIdThatExistsIsAConflictAndOverwritesNothing() {
        String id = UUID.randomUUID().toString();
        Map<String, String> first = Map.of("customerId", id, "name", "First", "email", id + "@example.com");
        assertThat(shop.post("/customers", first).id()).isEqualTo(id);

        assertThat(shop.post("/customers", first).status()).isEqualTo(409);
        assertThat(shop.post("/customers", Map.of("customerId", id, "name", "Second", "email", id + "@example.org"))
                        .status())
                .isEqualTo(409);

        shop.eventually("/customers/" + id, "/name", "First");
    }

    @Test
    void anOrderNeedsItemsAndAKnownCustomer() {
        Answer empty = shop.post("/orders", Map.of("customerId", shop.newCustomer(), "items", List.of()));
        assertThat(empty.status()).isEqualTo(400);
        assertThat(empty.text("/error/_entity/0")).isEqualTo("Order must contain at least one item");

        assertThat(shop.placeOrder(UUID.randomUUID().toString(), "sku", 1, "1").status())
                .isEqualTo(404);
        assertThat(shop.placeOrder(shop.newCustomer(), "sku", 0, "1")
                        .body()
                        .get("error")
                        .propertyNames())
                .containsExactly("items[0].quantity");
    }

    @Test
    void stockNeedsAWholeQuantityThatIsNotNegative() {
        for (Map<String, ?> body : List.of(Map.of("quantity", -1), Map.of("quantity", 1.5), Map.<String, Object>of())) {
            Answer answer = shop.put("/inventory/sku", body);

            assertThat(answer.status()).isEqualTo(400);
            assertThat(answer.body().get("error").propertyNames()).containsExactly("quantity");
        }
    }

    @Test
    void whatDoesNotExistIsNotFound() {
        assertThat(List.of("/orders/" + UUID.randomUUID(), "/customers/" + UUID.randomUUID(), "/inventory/nothing"))
                .extracting(path -> shop.get(path).status())
                .containsOnly(404);
    }

    @Test
    void theLogKnowsWhoAskedAndUnderWhichCorrelationId() {
        String order = newOrder();

        shop.post(order + "/pay", "", "X-User", "till-3", "X-Correlation-ID", "checkout-7");

        assertThat(application
                        .getBean(JdbcClient.class)
                        .sql("""
                                select type || ' by ' || (body::json #>> '{metadata,extensions,actor}')
                                from protean_system.messages where correlation_id = 'checkout-7' order by position
                                """)
                        .query(String.class)
                        .list())
                .containsExactly("Shop.PayOrder.v1 by till-3", "Shop.OrderPaid.v1 by till-3");
    }

    @Test
    void anOrderForAnUnknownProductIsADeadLetterUntilItIsStockedAndReplayed() {
        DeadLetters deadLetters = application.getBean(DeadLetters.class);
        shop.placeOrder(shop.newCustomer(), "unicorn", 1, "1000").id();

        DeadLetter letter = await().atMost(Duration.ofSeconds(30))
                .until(() -> deadLetters.list("shop.StockReservations", 0, 10).items(), letters -> !letters.isEmpty())
                .get(0);
        assertThat(letter.cause()).contains("Inventory unicorn does not exist");

        shop.put("/inventory/unicorn", Map.of("quantity", 1));
        deadLetters.replay(letter.id());
        shop.eventually("/inventory/unicorn", "/reserved", 1);
    }

    @Test
    void theLoyaltyMigrationWalksAllCustomersOnTheBackfillLane() {
        JdbcClient sql = application.getBean(JdbcClient.class);
        List<String> customers = Stream.generate(shop::newCustomer).limit(120).toList();
        String spender = customers.get(0);
        shop.placeOrder(spender, shop.newProduct(1), 1, "5000").id();
        shop.eventually("/customers/" + spender, "/orderCount", 1);

        assertThat(migrate("--shop.migrate=loyalty")).as("an unknown migration").isEqualTo(1);
        assertThat(migrate("--shop.migrate=loyalty-tiers", "--dryrun"))
                .as("a misspelt option")
                .isEqualTo(1);
        assertThat(migrate("--shop.migrate=loyalty-tiers", "--dry-run")).isZero();
        assertThat(sql.sql("select count(loyalty_tier) from customers")
                        .query(Long.class)
                        .single())
                .isZero();

        assertThat(migrate("--shop.migrate=loyalty-tiers")).isZero();

        shop.eventually("/customers/" + spender, "/loyaltyTier", "gold");
        customers.stream()
                .skip(1)
                .forEach(customer -> shop.eventually("/customers/" + customer, "/loyaltyTier", "bronze"));
        assertThat(sql.sql(
                                "select head = (select count(*) from customers) from protean_system.streams where name = 'shop::customer:backfill'")
                        .query(Boolean.class)
                        .single())
                .isTrue();
    }

    private int migrate(String... arguments) {
        return SpringApplication.exit(new SpringApplicationBuilder(ShopApplication.class)
                .properties(running.properties())
                .profiles("migration")
                .run(arguments));
    }

    private String newOrder() {
        return "/orders/"
                + shop.placeOrder(shop.newCustomer(), shop.newProduct(5), 1, "5")
                        .id();
    }
}
