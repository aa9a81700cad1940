package io.protean.benchmark.protean;

import io.protean.Domain;
import io.protean.benchmark.workload.Bank;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.Lifecycle;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * The relay stops along with the subscriptions, so that a drain starts from the outbox and pays for the whole way.
 *
 * @param inBulk opens an account in the open transaction, with no command
 */
public record ProteanBank(
        Domain domain,
        Function<String, Object> open,
        BiFunction<String, Long, Object> deposit,
        Consumer<String> inBulk,
        BeanFactory beans)
        implements Bank {
    private static final List<String> ENGINE = List.of("proteanRelayLifecycle", "proteanSubscriptionsLifecycle");

    @Override
    public void open(String account) {
        domain.process(open.apply(account));
    }

    @Override
    public void openAll(List<String> accounts) {
        beans.getBean(TransactionTemplate.class).executeWithoutResult(transaction -> accounts.forEach(inBulk));
    }

    @Override
    public void deposit(String account, long amount) {
        domain.process(deposit.apply(account, amount));
    }

    @Override
    public void stopDelivering() {
        ENGINE.forEach(name -> beans.getBean(name, Lifecycle.class).stop());
    }

    @Override
    public void startDelivering() {
        ENGINE.forEach(name -> beans.getBean(name, Lifecycle.class).start());
    }
}
