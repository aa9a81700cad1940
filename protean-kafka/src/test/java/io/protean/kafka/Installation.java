package io.protean.kafka;

import com.example.billing.Billing;
import com.example.shipping.Shipping;
import io.protean.test.internal.Loopback;
import io.protean.test.internal.PostgresServer;
import io.protean.test.internal.TcpProxy;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** One of the two services, with its database and its Kafka, and no Redis. */
record Installation(Class<?> main, Map<String, String> properties) {

    static final String PAYMENTS = "billing.payment";
    static final String CUSTOMERS = "crm.customer";

    static Installation billing(PostgresServer postgres, String kafka) {
        return of(Billing.class, postgres, kafka).with("protean.outbox.external-brokers=company");
    }

    static Installation shipping(PostgresServer postgres, String kafka) {
        return of(Shipping.class, postgres, kafka);
    }

    private static Installation of(Class<?> main, PostgresServer postgres, String kafka) {
        String name = main.getSimpleName().toLowerCase(Locale.ROOT);
        return new Installation(main, postgres.newDatabase())
                .with(
                        "spring.application.name=" + name,
                        "spring.flyway.locations=classpath:" + name,
                        "spring.kafka.bootstrap-servers=" + kafka,
                        "protean.brokers.company.type=kafka",
                        "protean.server.default-subscription-type=event-store",
                        "protean.server.lease-timeout=3s",
                        "spring.data.redis.host=" + Loopback.ADDRESS,
                        "spring.data.redis.port=" + Loopback.freePort(),
                        "spring.datasource.hikari.minimum-idle=1",
                        "spring.main.web-application-type=none",
                        "spring.main.banner-mode=off",
                        "spring.main.register-shutdown-hook=false",
                        "server.address=" + Loopback.ADDRESS,
                        "server.port=0");
    }

    /** Settings are {@code key=value}. */
    Installation with(String... settings) {
        Map<String, String> more = new HashMap<>(properties);
        for (String setting : settings) {
            more.put(setting.substring(0, setting.indexOf('=')), setting.substring(setting.indexOf('=') + 1));
        }
        return new Installation(main, more);
    }

    Installation behind(TcpProxy database) {
        return with("spring.datasource.url="
                + properties
                        .get("spring.datasource.url")
                        .replaceFirst("//[^/]+", "//" + Loopback.ADDRESS + ":" + database.port()));
    }

    List<String> arguments() {
        return properties.entrySet().stream()
                .map(entry -> "--" + entry.getKey() + "=" + entry.getValue())
                .toList();
    }

    /** Starts a replica in this JVM, with further beans. */
    Replica start(Object... beans) {
        SpringApplication application = new SpringApplication(main);
        application.addInitializers(context -> {
            for (Object bean : beans) {
                if (bean instanceof BeanPostProcessor processor) {
                    context.getBeanFactory().addBeanPostProcessor(processor);
                } else {
                    context.getBeanFactory().registerSingleton(bean.getClass().getName(), bean);
                }
            }
        });
        return Replica.of(application, arguments());
    }

    JdbcClient sql() {
        return JdbcClient.create(new DriverManagerDataSource(
                properties.get("spring.datasource.url"),
                properties.get("spring.datasource.username"),
                properties.get("spring.datasource.password")));
    }

    long count(String tableAndCondition) {
        return sql().sql("select count(*) from " + tableAndCondition)
                .query(Long.class)
                .single();
    }
}
