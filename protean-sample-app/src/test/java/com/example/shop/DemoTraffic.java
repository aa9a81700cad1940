package com.example.shop;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Made-up customers, so that the Observatory has something to show. They leave after half an hour. */
record DemoTraffic(ShopClient shop) {
    private static final int ROUNDS = 3600;
    private static final Duration PAUSE = Duration.ofMillis(500);

    void run(BooleanSupplier whileTrue) {
        Random random = new Random(1);
        List<String> products =
                Stream.generate(() -> shop.newProduct(1_000_000)).limit(5).toList();
        List<String> customers = Stream.generate(shop::newCustomer).limit(10).toList();
        // It has no stock, so its event ends as a dead letter.
        shop.placeOrder(customers.get(0), "oolong", 1, "7.50");

        for (int round = 0; round < ROUNDS && whileTrue.getAsBoolean(); round++) {
            int orders = 1 + random.nextInt(2) + (int) (2 + 2 * Math.sin(round / 14.0));
            try {
                for (int number = 0; number < orders; number++) {
                    String order = shop.placeOrder(
                                    customers.get(random.nextInt(customers.size())),
                                    products.get(random.nextInt(products.size())),
                                    1 + random.nextInt(3),
                                    "4.50")
                            .id();
                    Stream.of("pay", "ship", "deliver")
                            .limit(1 + random.nextInt(3))
                            .forEach(step -> shop.post("/orders/" + order + "/" + step, ""));
                }
            } catch (UncheckedIOException shuttingDown) {
                return;
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }
}
