package com.example.shop;

import io.protean.SubscriptionType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.ConfigurableApplicationContext;

/** Runs a test class against the shop over HTTP: on PostgreSQL and Redis, and on PostgreSQL alone. */
@ParameterizedClass
@EnumSource(SubscriptionType.class)
@ExtendWith(RunningShops.Starter.class)
abstract class InBothModes {
    @Parameter
    SubscriptionType type;

    RunningShops.Shop running;
    ConfigurableApplicationContext application;
    ShopClient shop;

    @BeforeEach
    void findShop() {
        running = RunningShops.with(type);
        application = running.application();
        shop = running.client();
    }
}
