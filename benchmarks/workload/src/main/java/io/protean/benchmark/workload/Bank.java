package io.protean.benchmark.workload;

import java.util.List;

/** A contender's side of the workload. Each call is one transaction, which has committed when it returns. */
public interface Bank {
    void open(String account);

    default void openAll(List<String> accounts) {
        throw new UnsupportedOperationException("This contender opens no accounts in bulk");
    }

    /** Loads the account, changes it, saves it and raises one event, for which {@link Balances#add} is called later. */
    void deposit(String account, long amount);

    /** Lets events pile up in the database. */
    default void stopDelivering() {
        throw new UnsupportedOperationException("This contender has no backlog to drain");
    }

    default void startDelivering() {
        throw new UnsupportedOperationException("This contender has no backlog to drain");
    }
}
