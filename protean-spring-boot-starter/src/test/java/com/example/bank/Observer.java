package com.example.bank;

import io.protean.Metadata;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Notes what it is given, outside any transaction. */
@EventHandler
public class Observer {
    public record Seen(Object event, Metadata metadata) {}

    private final Queue<Seen> seen = new ConcurrentLinkedQueue<>();

    @Handle
    void on(Wallet.Credited event, Metadata metadata) {
        seen.add(new Seen(event, metadata));
    }

    @Handle
    void on(Loan.LoanFactEvent event, Metadata metadata) {
        seen.add(new Seen(event, metadata));
    }

    public List<Seen> about(String id) {
        return seen.stream()
                .filter(each -> each.metadata().stream().endsWith("-" + id))
                .toList();
    }
}
