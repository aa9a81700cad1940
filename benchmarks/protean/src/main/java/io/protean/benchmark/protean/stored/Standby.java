package io.protean.benchmark.protean.stored;

import io.protean.benchmark.workload.Phase;
import java.io.IOException;
import java.util.Map;
import org.springframework.stereotype.Component;

/** Keeps a further replica running until the harness closes its input. */
@Component("standby")
record Standby() implements Phase {
    @Override
    public Map<String, Double> run() throws IOException {
        System.in.readAllBytes();
        return Map.of();
    }
}
