package com.example.alarms;

import com.example.ledger.Account;
import io.protean.CommandOptions;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.EventSourcedAggregate;
import io.protean.ProcessInstance;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import io.protean.annotation.OnTimeout;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Step;
import java.time.Duration;

/**
 * Joins the ledger in the chaos run. A deposit whose note ends in "!" sets two timeouts. The first cancels the second
 * and sends an asynchronous command, which rings one of a few event-sourced bells.
 */
@ProcessManager(correlate = "alarm")
public record Alarms(Domain domain) {
    private static final int BELLS = 10;

    @Command(partOf = Bell.class)
    public record Ring(String alarm) {}

    @Event(partOf = Bell.class)
    public record Rung(String bell, String alarm, long rings) {}

    public static class Bell extends EventSourcedAggregate {
        private String id;
        private long rings;

        Bell ring(String bell, String alarm) {
            raise(new Rung(bell, alarm, rings + 1));
            return this;
        }

        @Apply
        void on(Rung event) {
            id = event.bell();
            rings++;
        }
    }

    @CommandHandler
    record Ringer(DomainRepository<Bell> bells) {
        @Handle
        void on(Ring command) {
            String id = "b" + Math.floorMod(command.alarm().hashCode(), BELLS);
            bells.add(bells.findById(id).orElseGet(Bell::new).ring(id, command.alarm()));
        }
    }

    @Handle
    @Step(start = true)
    void on(Account.AlarmSet event, ProcessInstance<Void> process) {
        process.setTimeout("due", Duration.ofSeconds(2));
        process.setTimeout("cancelled", Duration.ofMinutes(9));
    }

    @OnTimeout("due")
    void ring(ProcessInstance<Void> process) {
        process.cancelTimeout("cancelled");
        domain.process(new Ring(process.id()), CommandOptions.defaults().asynchronously());
    }

    @OnTimeout("cancelled")
    void ringByMistake(ProcessInstance<Void> process) {
        domain.process(new Ring("cancelled " + process.id()));
    }
}
