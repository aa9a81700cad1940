package com.example.shop;

import io.protean.test.TestServices;
import org.springframework.boot.SpringApplication;

/** Runs the shop on servers that last as long as it does. {@code mvn -Pdemo} starts this. */
public final class ShopDemo {

    private ShopDemo() {}

    @SuppressWarnings("FutureReturnValueIgnored")
    public static void main(String[] args) {
        TestServices services = TestServices.start();
        // These handlers run after the application has stopped, so it never sees its servers go.
        SpringApplication.getShutdownHandlers().add(services::close);
        // If Maven is killed outright, no signal reaches this process.
        ProcessHandle.current().parent().ifPresent(maven -> maven.onExit().thenRun(() -> System.exit(0)));

        services.propertiesForNewDatabase().forEach(System::setProperty);
        ShopApplication.main(args);
    }
}
