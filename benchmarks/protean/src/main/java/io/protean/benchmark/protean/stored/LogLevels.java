package io.protean.benchmark.protean.stored;

import io.protean.benchmark.workload.Callers;
import io.protean.benchmark.workload.Commits;
import io.protean.benchmark.workload.InTurns;
import io.protean.benchmark.workload.Phase;
import io.protean.benchmark.workload.Sizes;
import java.util.Map;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.stereotype.Component;

/** What INFO costs, where each command and each delivery writes a wide event. */
@Component("logLevels")
record LogLevels(LoggingSystem logging, Callers callers, Commits commits, Sizes sizes) implements Phase {

    @Override
    public Map<String, Double> run() {
        return new InTurns(Map.of("warn", at(LogLevel.WARN), "info", at(LogLevel.INFO)), callers, commits, sizes).run();
    }

    private Runnable at(LogLevel level) {
        return () -> logging.setLogLevel(LoggingSystem.ROOT_LOGGER_NAME, level);
    }
}
