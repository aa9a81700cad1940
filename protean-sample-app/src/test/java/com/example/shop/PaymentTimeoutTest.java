package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.shop.order.Order;
import io.protean.History;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class PaymentTimeoutTest extends InBothModes {
    @Test
    void anUnpaidOrderIsCancelledOnceAndAPaidOneIsNot() {
        RunningShops.Shop impatient = RunningShops.alone(type, "--shop.payment-timeout=2s");
        try (var closing = impatient.application()) {
            ShopClient client = impatient.client();
            String customer = client.newCustomer();
            String product = client.newProduct(5);
            String paid = client.placeOrder(customer, product, 1, "5").id();
            assertThat(client.post("/orders/" + paid + "/pay", "").status()).isEqualTo(200);
            String unpaid = client.placeOrder(customer, product, 1, "5").id();

            client.eventually("/orders/" + unpaid, "/status", "CANCELLED");

            History history = closing.getBean(History.class);
            assertThat(history.of(Order.class, unpaid).stream())
                    .extracting(History.Entry::name)
                    .containsExactly("PlaceOrder", "OrderPlaced", "ExpireOrder", "OrderCancelled");
            assertThat(client.get("/orders/" + paid).text("/status")).isEqualTo("PAID");
        }
    }
}
