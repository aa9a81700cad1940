package io.protean.benchmark.protean.stored;

import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.benchmark.protean.ProteanBank;
import io.protean.benchmark.workload.Balances;
import io.protean.benchmark.workload.Bank;
import io.protean.benchmark.workload.Trial;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

@SpringBootApplication(proxyBeanMethods = false)
public class Application {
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
    @Projector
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

    @Bean
    Bank bank(Domain domain, BeanFactory beans) {
        return new ProteanBank(domain, Account.Open::new, Account.Deposit::new, beans);
    }
}
