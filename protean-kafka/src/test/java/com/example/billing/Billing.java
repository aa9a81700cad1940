package com.example.billing;

import io.protean.AggregateRoot;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

/** A service that publishes. */
@SpringBootApplication
public class Billing {

    @Command(partOf = Payment.class)
    public record Pay(String payment, String note) {}

    @Event(partOf = Payment.class, published = true)
    record PaymentReceived(String paymentId, int instalment, String note) {}

    @Event(partOf = Payment.class)
    record PaymentBooked(String paymentId) {}

    @Entity(name = "Payment")
    static class Payment extends AggregateRoot {
        @Id
        private String id;

        private int instalments;

        protected Payment() {}

        Payment(String id) {
            this.id = id;
        }

        void receive(String note) {
            raise(new PaymentReceived(id, ++instalments, note));
            raise(new PaymentBooked(id));
        }
    }

    @CommandHandler
    record Cashier(DomainRepository<Payment> payments) {
        @Handle
        void on(Pay command) {
            Payment payment = payments.findById(command.payment()).orElseGet(() -> new Payment(command.payment()));
            payment.receive(command.note());
            payments.add(payment);
        }
    }

    @RestController
    record Api(Domain domain) {
        @PostMapping("/payments")
        void pay(@RequestBody Pay command) {
            domain.process(command);
        }
    }

    public static void main(String[] args) {
        SpringApplication.run(Billing.class, args);
    }
}
