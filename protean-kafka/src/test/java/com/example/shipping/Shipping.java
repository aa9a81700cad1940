package com.example.shipping;

import io.protean.Metadata;
import io.protean.annotation.Handle;
import io.protean.annotation.PersonalData;
import io.protean.annotation.Subscriber;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** A service that subscribes. */
@SpringBootApplication
public class Shipping {

    public record PaymentReceived(
            String paymentId,
            int instalment,
            @PersonalData(subject = "paymentId") String note) {}

    @Subscriber(stream = "billing.payment", broker = "company")
    record Payments(Receipts receipts) {
        @Handle
        void on(PaymentReceived payment, Metadata metadata) {
            receipts.write(payment, metadata);
        }
    }

    @Subscriber(
            stream = "crm.customer",
            broker = "company",
            types = {"customer.changed", "tombstone"},
            trustTenant = true)
    record Customers(Receipts receipts) {
        @Handle
        void on(Map<String, Object> value, Metadata metadata) {
            receipts.seen.add(new Seen(value, metadata));
        }
    }

    public record Seen(Object content, Metadata metadata) {}

    /** Stores what the subscribers get, and lets a test step in. */
    @Component
    public static class Receipts {
        public final List<Seen> seen = new CopyOnWriteArrayList<>();
        public volatile Consumer<PaymentReceived> afterWriting = payment -> {};

        private final JdbcClient sql;
        private final String replica;

        Receipts(JdbcClient sql, @Value("${replica:only}") String replica) {
            this.sql = sql;
            this.replica = replica;
        }

        void write(PaymentReceived payment, Metadata metadata) {
            sql.sql("insert into receipt (payment, instalment, note, replica) values (?, ?, ?, ?)")
                    .params(payment.paymentId(), payment.instalment(), payment.note(), replica)
                    .update();
            afterWriting.accept(payment);
            seen.add(new Seen(payment, metadata));
        }
    }

    public static void main(String[] args) {
        SpringApplication.run(Shipping.class, args);
    }
}
