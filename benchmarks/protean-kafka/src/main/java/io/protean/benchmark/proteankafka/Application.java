package io.protean.benchmark.proteankafka;

import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import io.protean.benchmark.consumer.PlainConsumer;
import io.protean.benchmark.protean.ProteanBank;
import io.protean.benchmark.workload.Bank;
import io.protean.benchmark.workload.Trial;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

@SpringBootApplication(proxyBeanMethods = false)
class Application {
    public static void main(String[] arguments) throws Exception {
        Trial.run(arguments, Application.class, PlainConsumer.class);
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

    @Bean
    Bank bank(Domain domain, DomainRepository<Account> accounts, BeanFactory beans) {
        return new ProteanBank(
                domain, Account.Open::new, Account.Deposit::new, id -> accounts.add(new Account(id)), beans);
    }
}
