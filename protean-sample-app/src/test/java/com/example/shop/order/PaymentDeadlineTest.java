package com.example.shop.order;

import com.example.shop.customer.Customer;
import io.protean.test.DomainFixture;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class PaymentDeadlineTest {
    private static final UUID CUSTOMER = UUID.randomUUID();
    private static final UUID ORDER = UUID.randomUUID();

    private final DomainFixture fixture = DomainFixture.of(PaymentDeadline.class, OrderCommands.class)
            .with(Duration.ofMinutes(15))
            .givenState(new Customer(CUSTOMER, "Zoë", "zoe@example.com"))
            .given(new PlaceOrder(ORDER, CUSTOMER, List.of(new OrderLine("tea", 1, BigDecimal.ONE))));

    @Test
    void cancelsAnUnpaidOrderAtItsDeadlineAndNoSooner() {
        fixture.whenTimePasses(Duration.ofMinutes(14)).thenNoCommands();

        fixture.whenTimePasses(Duration.ofMinutes(1))
                .thenCommands(new ExpireOrder(ORDER))
                .thenEvents(new OrderCancelled(ORDER, "Not paid in time"));
    }

    @Test
    void leavesAPaidOrderAlone() {
        fixture.given(new PayOrder(ORDER)).whenTimePasses(Duration.ofDays(1)).thenNoCommands();
    }

    @Test
    void aPaymentAtTheLastMomentWins() {
        fixture.given(new PayOrder(ORDER)).when(new ExpireOrder(ORDER)).thenNoEvents();
    }
}
