package io.protean.benchmark.protean.stored;

import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscription;
import io.protean.benchmark.protean.ProteanBank;
import io.protean.benchmark.protean.projection.RepositoryProjector;
import io.protean.benchmark.workload.Balances;
import io.protean.benchmark.workload.Bank;
import io.protean.benchmark.workload.Trial;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Profile;

@SpringBootApplication(proxyBeanMethods = false)
public class Application {
    /** Each kind of consumer goes on where the one before the restart left off. */
    public static final String SUBSCRIPTION = "bank.BalanceProjector";

    public static void main(String[] arguments) throws Exception {
        Trial.run(arguments, Application.class);
    }

    @CommandHandler(partOf = Account.class)
    record Commands(DomainRepository<Account> accounts) {
        @Handle
        void open(Account.Open command) {
            accounts.add(new Account(command.account()));
        }

        @Handle
        void deposit(Account.Deposit command) {
            Account account = accounts.get(command.account());
            account.deposit(command.amount());
            accounts.add(account);
        }
    }

    /** It waits, as for another service, only where a trial says so. */
    @Projector(name = SUBSCRIPTION)
    @Profile("!handler & !projection")
    record BalanceProjector(
            Balances balances,
            @Value("${trial.handler-wait-millis:0}") long waitMillis) {
        @Handle
        void on(Account.Deposited event) throws InterruptedException {
            if (waitMillis > 0) {
                Thread.sleep(waitMillis);
            }
            balances.add(event.account(), event.amount());
        }
    }

    /** A transaction for each event, on as many threads as Modulith's listener has. */
    @EventHandler(name = SUBSCRIPTION)
    @Subscription(concurrency = 8)
    @Profile("handler")
    record BalanceHandler(Balances balances) {
        @Handle
        void on(Account.Deposited event) {
            balances.add(event.account(), event.amount());
        }
    }

    /** The projection has a package of its own, so that the other trials do not map its entity. */
    @Configuration(proxyBeanMethods = false)
    @AutoConfigurationPackage(basePackageClasses = RepositoryProjector.class)
    @Import(RepositoryProjector.class)
    @Profile("projection")
    static class WithProjection {}

    @Bean
    Bank bank(Domain domain, DomainRepository<Account> accounts, BeanFactory beans) {
        return new ProteanBank(
                domain, Account.Open::new, Account.Deposit::new, id -> accounts.add(new Account(id)), beans);
    }
}
