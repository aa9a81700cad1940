package io.protean.benchmark.workload;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** The deposits that a broker's consumer has read. In a trial with no projector, they take the read model's place. */
public final class Arrivals {
    private final Commits commits;
    private final BitSet amounts = new BitSet();
    private final Map<String, Long> highest = new HashMap<>();
    private final Map<String, Ledger.Totals> totals = new HashMap<>();
    private long repeats;
    private long outOfOrder;

    Arrivals(Commits commits) {
        this.commits = commits;
    }

    /** An account has one caller, so its amounts rise in the order of their commits. */
    public synchronized void add(String account, long amount) {
        int index = Math.toIntExact(amount);
        if (amounts.get(index)) {
            repeats++;
            return;
        }
        amounts.set(index);
        if (highest.merge(account, amount, Math::max) > amount) {
            outOfOrder++;
        }
        totals.merge(account, new Ledger.Totals(amount, 1), Ledger.Totals::plus);
        commits.arrived();
    }

    synchronized boolean isEmpty() {
        return totals.isEmpty();
    }

    synchronized Map<String, Ledger.Totals> totals() {
        return Map.copyOf(totals);
    }

    /** Returns the counts since the last call. */
    synchronized Map<String, Double> takeFigures() {
        Map<String, Double> figures = Map.of("repeats", (double) repeats, "out_of_order", (double) outOfOrder);
        repeats = 0;
        outOfOrder = 0;
        return figures;
    }
}
