package com.example.bank;

import io.protean.EventSourcedAggregate;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.Event;
import io.protean.annotation.Invariant;
import io.protean.annotation.Sensitive;
import io.protean.exception.ValidationException;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.PositiveOrZero;
import java.util.HashMap;
import java.util.Map;

/** An event-sourced aggregate. */
public class Wallet extends EventSourcedAggregate {
    /** How many credits this thread has applied, which shows what a load has replayed. */
    public static final ThreadLocal<Long> APPLIED = ThreadLocal.withInitial(() -> 0L);

    @Command(partOf = Wallet.class, version = 2)
    public record Credit(
            String id,
            @Positive long amount,
            String note,
            @Sensitive String pin) {}

    @Command(partOf = Wallet.class)
    public record Transfer(String from, String to, long amount) {}

    @Command(partOf = Wallet.class)
    public record Stamp(Object anything) {}

    @Event(partOf = Wallet.class)
    public record Opened(String id) {}

    @Event(partOf = Wallet.class, version = 3)
    public record Credited(String id, long amount, String note, double rate) {}

    @Event(partOf = Wallet.class)
    public record Repaid(String id, String loanId) {}

    @Event(partOf = Wallet.class)
    public record Frozen() {}

    private String id;

    @PositiveOrZero
    private long balance;

    private final Map<Long, Integer> creditsByAmount = new HashMap<>();
    private boolean frozen;

    private Wallet() {}

    public Wallet(String id) {
        raise(new Opened(id));
    }

    public Wallet credit(long amount, String note) {
        raise(new Credited(id, amount, note, 1));
        return this;
    }

    public void repay(String loanId) {
        raise(new Repaid(id, loanId));
    }

    public void freeze() {
        raise(new Frozen());
    }

    @Apply
    private void on(Opened event) {
        id = event.id();
    }

    @Apply
    private void on(Credited event) {
        balance += event.amount();
        creditsByAmount.merge(event.amount(), 1, Integer::sum);
        APPLIED.set(APPLIED.get() + 1);
    }

    @Apply
    private void on(Repaid event) {}

    @Apply
    private void on(Frozen event) {
        frozen = true;
    }

    @Invariant(Invariant.Phase.PRE)
    void mustNotBeFrozen() {
        if (frozen) {
            throw new ValidationException("The wallet is frozen");
        }
    }

    public long balance() {
        return balance;
    }

    public Map<Long, Integer> creditsByAmount() {
        return creditsByAmount;
    }
}
