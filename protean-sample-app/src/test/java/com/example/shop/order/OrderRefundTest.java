package com.example.shop.order;

import static io.protean.test.DomainAssertions.assertInvalid;
import static io.protean.test.DomainAssertions.raisedEvents;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.shop.customer.Customer;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rules live in the aggregate, so they are tested with no infrastructure at all. */
class OrderRefundTest {
    private static final Instant DELIVERY = Instant.parse("2026-03-01T10:00:00Z");

    private final Customer customer = new Customer(UUID.randomUUID(), "Zoë", "zoe@example.com");
    private final Order order =
            new Order(UUID.randomUUID(), customer, List.of(new OrderLine("tea", 4, new BigDecimal("25"))));

    @BeforeEach
    void deliver() {
        order.pay();
        order.ship();
        order.deliver(DELIVERY);
    }

    @ParameterizedTest
    @CsvSource({"50, 50", "200, 100", ", 100"})
    void refundsWhatIsAskedUpToTheTotal(BigDecimal asked, BigDecimal refunded) {
        order.requestRefund(asked, "stale", DELIVERY.plus(Duration.ofDays(30)));

        assertThat(raisedEvents(order)).endsWith(new RefundRequested(order.id(), customer.id(), refunded, "stale"));
    }

    @Test
    void refusesAfterThirtyDays() {
        assertThat(assertInvalid(order, late -> late.requestRefund(null, "stale", DELIVERY.plus(Duration.ofDays(31)))))
                .hasMessage("timing: Refund window has expired (30 days)");
    }

    @Test
    void anOrderNeedsItems() {
        assertThat(assertInvalid(() -> new Order(UUID.randomUUID(), customer, List.of())))
                .hasMessage("Order must contain at least one item");
    }
}
