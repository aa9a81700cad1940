package io.protean.benchmark.modulithkafka;

import static java.util.Objects.requireNonNull;

import io.protean.benchmark.consumer.PlainConsumer;
import io.protean.benchmark.workload.Bank;
import io.protean.benchmark.workload.Trial;
import jakarta.persistence.EntityManager;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.modulith.events.Externalized;
import org.springframework.stereotype.Component;
import org.springframework.transaction.annotation.Transactional;

@SpringBootApplication(proxyBeanMethods = false)
class Application {
    @Externalized("bank.account::#{#this.account()}")
    public record Deposited(String account, long amount) {}

    public static void main(String[] arguments) throws Exception {
        Trial.run(arguments, Application.class, PlainConsumer.class);
    }

    @Component
    static class Accounts implements Bank {
        private final EntityManager entities;
        private final ApplicationEventPublisher events;

        Accounts(EntityManager entities, ApplicationEventPublisher events) {
            this.entities = entities;
            this.events = events;
        }

        @Override
        @Transactional
        public void open(String account) {
            entities.persist(new Account(account));
        }

        @Override
        @Transactional
        public void deposit(String account, long amount) {
            requireNonNull(entities.find(Account.class, account)).deposit(amount);
            events.publishEvent(new Deposited(account, amount));
        }
    }
}
