package io.protean.benchmark.protean.sourced;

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
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

@SpringBootApplication(proxyBeanMethods = false)
class Application {
    public static void main(String[] arguments) throws Exception {
        Trial.run(arguments, Application.class);
    }

    @CommandHandler(partOf = Account.class)
    record Commands(DomainRepository<Account> accounts) {
        @Handle
        void open(Account.Open command) {
            accounts.add(Account.open(command.account()));
        }

        @Handle
        void deposit(Account.Deposit command) {
            Account account = accounts.get(command.account());
            account.deposit(command.amount());
            accounts.add(account);
        }
    }

    @Projector
    record BalanceProjector(Balances balances) {
        @Handle
        void on(Account.Deposited event) {
            balances.add(event.account(), event.amount());
        }
    }

    @Bean
    Bank bank(Domain domain, DomainRepository<Account> accounts, BeanFactory beans) {
        return new ProteanBank(
                domain, Account.Open::new, Account.Deposit::new, id -> accounts.add(Account.open(id)), beans);
    }
}
