package io.protean.benchmark.protean.stored;

import static java.util.Objects.requireNonNull;

import io.protean.DomainRepository;
import io.protean.Priority;
import io.protean.Q;
import io.protean.benchmark.workload.Callers;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;
import org.springframework.transaction.support.TransactionTemplate;

/** Piles up events as a migration would, hundreds to a transaction. */
@Component
record BulkDeposits(DomainRepository<Account> accounts, Callers callers, TransactionTemplate transactions) {
    private static final int OWN_ACCOUNTS = Callers.ACCOUNTS / Callers.THREADS;
    private static final int PER_TRANSACTION = 500;

    void make(int events, Priority priority) {
        Callers.inParallel(caller -> {
            for (int left = events / Callers.THREADS; left > 0; left -= PER_TRANSACTION) {
                int size = Math.min(left, PER_TRANSACTION);
                priority.run(() -> transactions.executeWithoutResult(transaction -> make(caller, size)));
            }
        });
    }

    private void make(int caller, int events) {
        List<String> ids = IntStream.range(0, OWN_ACCOUNTS)
                .mapToObj(n -> Callers.id(Callers.accountOf(caller, n)))
                .toList();
        Map<String, Account> own = accounts.find(Q.where("id").in(ids)).items().stream()
                .collect(Collectors.toMap(Account::id, account -> account));
        for (int n = 0; n < events; n++) {
            int account = Callers.accountOf(caller, n);
            requireNonNull(own.get(Callers.id(account))).deposit(callers.nextAmount(account));
        }
    }
}
