package com.example.shop;

import io.protean.SubscriptionType;
import io.protean.test.TestServices;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** The shops that this module's tests share, each on a database of its own. JUnit closes them after the last test. */
final class RunningShops implements AutoCloseable {
    private static RunningShops shared;

    private final TestServices services = TestServices.start();
    private final Map<String, Shop> shops = new HashMap<>();

    record Shop(ConfigurableApplicationContext application, Map<String, Object> properties, ShopClient client) {}

    static final class Starter implements BeforeAllCallback {
        @Override
        public void beforeAll(ExtensionContext context) {
            shared = context.getRoot()
                    .getStore(ExtensionContext.Namespace.GLOBAL)
                    .computeIfAbsent(RunningShops.class, type -> new RunningShops(), RunningShops.class);
        }
    }

    static Shop with(SubscriptionType type) {
        return shared.shops.computeIfAbsent(type.name(), first -> shared.start(propertiesFor(type)));
    }

    /** Starts a shop on a new database, and so a Redis stream of its own. The caller closes it. */
    static Shop alone(SubscriptionType type, String... arguments) {
        return shared.start(
                propertiesFor(type),
                Stream.concat(Stream.of(arguments), Stream.of("--protean.domain.name=other_shop"))
                        .toArray(String[]::new));
    }

    /** Starts another copy on the same database. The caller closes it. */
    static Shop replicaOf(Shop shop) {
        return shared.start(shop.properties());
    }

    @Override
    public void close() {
        try (services) {
            shops.values().forEach(shop -> shop.application().close());
        }
    }

    private static Map<String, Object> propertiesFor(SubscriptionType type) {
        Map<String, Object> properties = new HashMap<>(shared.services.propertiesForNewDatabase());
        properties.put("protean.server.default-subscription-type", type);
        if (type == SubscriptionType.EVENT_STORE) {
            properties.keySet().removeIf(key -> key.startsWith("spring.data.redis."));
        }
        return properties;
    }

    private Shop start(Map<String, Object> properties, String... arguments) {
        ConfigurableApplicationContext application = new SpringApplicationBuilder(ShopApplication.class)
                .properties(properties)
                .run(Stream.concat(Stream.of("--server.port=0"), Stream.of(arguments))
                        .toArray(String[]::new));
        return new Shop(application, properties, ShopClient.of(application));
    }
}
