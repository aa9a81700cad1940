package com.example.oldbank;

import io.protean.DomainRepository;
import io.protean.EventSourcedAggregate;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** The bank as it was two versions ago: other messages, fewer fields, another package. */
@SpringBootApplication
public class OldBankApplication {
    @Command(partOf = Wallet.class)
    public record Credit(String id, long sum) {}

    @Event(partOf = Wallet.class)
    public record Opened(String id) {}

    @Event(partOf = Wallet.class)
    public record Credited(String id, long sum) {}

    public static class Wallet extends EventSourcedAggregate {
        private String id;
        private long balance;

        private Wallet() {}

        public Wallet(String id) {
            raise(new Opened(id));
        }

        void credit(long sum) {
            raise(new Credited(id, sum));
        }

        @Apply
        void on(Opened event) {
            id = event.id();
        }

        @Apply
        void on(Credited event) {
            balance += event.sum();
        }
    }

    @CommandHandler
    record Commands(DomainRepository<Wallet> wallets) {
        @Handle
        void on(Credit command) {
            wallets.get(command.id()).credit(command.sum());
        }
    }
}
