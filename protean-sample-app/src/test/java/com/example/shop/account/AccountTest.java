package com.example.shop.account;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.exception.ValidationException;
import io.protean.test.DomainFixture;
import java.math.BigDecimal;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class AccountTest {
    private static final UUID ID = UUID.randomUUID();

    private final DomainFixture fixture = DomainFixture.of(AccountCommands.class)
            .givenEvents(ID, new AccountOpened(ID, "Zoë"), new CreditDeposited(ID, BigDecimal.TEN));

    @Test
    void aCoveredAmountCanBeWithdrawn() {
        fixture.when(new WithdrawCredit(ID, BigDecimal.TEN))
                .thenEvents(new CreditWithdrawn(ID, BigDecimal.TEN))
                .thenState(
                        Account.class,
                        ID,
                        account -> assertThat(account.balance()).isZero());
    }

    @Test
    void moreThanTheBalanceCannot() {
        fixture.when(new WithdrawCredit(ID, new BigDecimal("10.01")))
                .thenFails(ValidationException.class, "not covered");
    }
}
