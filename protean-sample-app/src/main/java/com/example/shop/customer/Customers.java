package com.example.shop.customer;

import io.protean.annotation.CommandGateway;
import java.util.UUID;

@CommandGateway
interface Customers {

    UUID register(RegisterCustomer command);
}
