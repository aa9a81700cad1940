package com.example.shop.inventory;

import io.protean.annotation.CommandGateway;

@CommandGateway
interface Stock {

    void set(SetStock command);
}
