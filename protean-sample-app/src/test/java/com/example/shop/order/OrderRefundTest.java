package com.example.shop.order;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.shop.customer.Customer;
import io.protean.exception.ValidationException;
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

    private final Order order = new Order(
            UUID.randomUUID(),
            new Customer(UUID.randomUUID(), "Zoë", "zoe@example.com"),
            List.of(new OrderLine("tea", 4, new BigDecimal("25"))));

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

        assertThat(order).extracting("refunded").isEqualTo(new Money(refunded));
    }

    @Test
    void refusesAfterThirtyDays() {
        assertThatThrownBy(() -> order.requestRefund(null, "stale", DELIVERY.plus(Duration.ofDays(31))))
                .isInstanceOf(ValidationException.class)
                .hasMessage("timing: Refund window has expired (30 days)");
    }
}
