package com.example.shop.account;

import io.protean.annotation.CommandGateway;
import java.util.UUID;

@CommandGateway
interface Accounts {
    UUID open(OpenAccount command);

    void deposit(DepositCredit command);

    void withdraw(WithdrawCredit command);
}
