package com.example.shop;

import io.protean.test.TestServices;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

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
        System.setProperty("management.endpoints.web.exposure.include", "health,prometheus,protean");
        System.setProperty("management.endpoint.protean.access", "unrestricted");
        // The made-up customers would otherwise scroll the address out of sight.
        Stream.of("protean.access", "protean.security", "protean.server.outbox_processor")
                .forEach(logger -> System.setProperty("logging.level." + logger, "off"));

        ConfigurableApplicationContext shop = SpringApplication.run(ShopApplication.class, args);
        System.out.printf(
                "%nThe Observatory is at http://127.0.0.1:%s/actuator/protean%n%n",
                shop.getEnvironment().getProperty("local.server.port"));
        new DemoTraffic(ShopClient.of(shop)).run(shop::isRunning);
    }
}
