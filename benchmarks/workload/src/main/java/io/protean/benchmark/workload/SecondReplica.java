package io.protean.benchmark.workload;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Map;

/** The other JVM of {@link TwoReplicas}. It warms up, and then sends as many commands as each line of its input says. */
record SecondReplica(Callers callers, Ledger ledger, Sizes sizes) implements Phase {
    /** Starts the line with which it reports that it is done, and what it has sent. */
    static final String SENT = "sent: ";

    @Override
    public Map<String, Double> run() throws IOException {
        callers.warmUp(sizes.warmUp());
        System.out.println(SENT + ledger.handOver());
        BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String order = orders.readLine(); order != null; order = orders.readLine()) {
            callers.sendAtRandom(Integer.parseInt(order), Callers.ACCOUNTS);
            System.out.println(SENT + ledger.handOver());
        }
        return Map.of();
    }
}
