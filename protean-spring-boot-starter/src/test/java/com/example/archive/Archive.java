package com.example.archive;

import io.protean.DomainRepository;
import io.protean.EventSourcedAggregate;
import io.protean.ProcessInstance;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Event;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.OnTimeout;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Projection;
import io.protean.annotation.Step;
import io.protean.annotation.Subscription;
import java.math.BigDecimal;
import java.time.Duration;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;

/** The application whose data the files under {@code stored} hold. Add to it, and change nothing that they mention. */
@SpringBootApplication
public class Archive {
    public static final String REFUSED = "refused";
    public static final Duration A_CENTURY = Duration.ofDays(36_500);

    @Command(partOf = Purse.class)
    public record Pay(String purse, BigDecimal amount, String note) {}

    @Event(partOf = Purse.class)
    public record Paid(String purse, BigDecimal amount, String note) {}

    public static class Purse extends EventSourcedAggregate {
        public String id;
        public BigDecimal balance = BigDecimal.ZERO;

        BigDecimal pay(Pay command) {
            raise(new Paid(command.purse(), command.amount(), command.note()));
            return balance;
        }

        @Apply
        void on(Paid event) {
            id = event.purse();
            balance = balance.add(event.amount());
        }
    }

    @Projection(provider = "cache")
    public static class Label {
        public String id;
        public String text;
    }

    @CommandHandler
    record Payments(DomainRepository<Purse> purses) {
        @Handle
        BigDecimal on(Pay command) {
            Purse purse = purses.findById(command.purse()).orElseGet(Purse::new);
            BigDecimal balance = purse.pay(command);
            purses.add(purse);
            return balance;
        }
    }

    @EventHandler
    @Subscription(maxRetries = 0)
    record Hasty(JdbcTemplate sql, Environment settings) {
        @Handle
        void on(Paid event) {
            refuseIfAskedTo(event, settings);
            sql.update("insert into notes values ('hasty', ?)", event.note());
        }
    }

    @EventHandler
    @Subscription(retryDelay = "1h")
    record Patient(JdbcTemplate sql, Environment settings) {
        @Handle
        void on(Paid event) {
            refuseIfAskedTo(event, settings);
            sql.update("insert into notes values ('patient', ?)", event.note());
        }
    }

    public record Reminder(String text) {}

    @ProcessManager(correlate = "purse")
    record Reminders(JdbcTemplate sql) {
        @Handle
        @Step(start = true)
        void on(Paid event, ProcessInstance<Reminder> process) {
            if (process.isNew()) {
                process.setState(new Reminder(event.note()));
                process.setTimeout("later", A_CENTURY);
            }
        }

        @OnTimeout("later")
        void remind(ProcessInstance<Reminder> process) {
            sql.update(
                    "insert into notes values ('reminder', ?)", process.state().text());
        }
    }

    private static void refuseIfAskedTo(Paid event, Environment settings) {
        if (event.note().equals(REFUSED) && settings.containsProperty("archive.refuse")) {
            throw new IllegalStateException("Not today");
        }
    }
}
