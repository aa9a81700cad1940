package io.protean.benchmark.axon;

import io.protean.benchmark.workload.Balances;
import io.protean.benchmark.workload.Bank;
import io.protean.benchmark.workload.Trial;
import java.util.List;
import org.axonframework.commandhandling.gateway.CommandGateway;
import org.axonframework.common.transaction.TransactionManager;
import org.axonframework.config.ProcessingGroup;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.GenericDomainEventMessage;
import org.axonframework.eventsourcing.eventstore.EventStore;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.springframework.context.annotation.Import;

@Import({JdbcStores.class, Processor.class, AxonBank.BalanceProjector.class})
public record AxonBank(CommandGateway commands, EventStore events, TransactionManager transactions, Processor processor)
        implements Bank {
    public record Open(String account) {}

    public record Deposit(@TargetAggregateIdentifier String account, long amount) {}

    public record Opened(String account) {}

    public record Deposited(String account, long amount) {}

    public static void run(String[] arguments, Class<?> application) throws Exception {
        // Axon has a second update checker, outside Spring, which reads only this.
        System.setProperty("axoniq.update-checker.disabled", "true");
        Trial.run(arguments, application, AxonBank.class);
    }

    @Override
    public void open(String account) {
        commands.sendAndWait(new Open(account));
    }

    @Override
    public void openAll(List<String> accounts) {
        transactions.executeInTransaction(() -> events.publish(accounts.stream()
                .map(account -> new GenericDomainEventMessage<>("Account", account, 0, new Opened(account)))
                .toList()));
    }

    @Override
    public void deposit(String account, long amount) {
        commands.sendAndWait(new Deposit(account, amount));
    }

    @Override
    public void stopDelivering() {
        processor.current().shutDown();
    }

    @Override
    public void startDelivering() {
        processor.current().start();
    }

    @ProcessingGroup(Processor.NAME)
    record BalanceProjector(Balances balances) {
        @EventHandler
        void on(Deposited event) {
            balances.add(event.account(), event.amount());
        }
    }
}
