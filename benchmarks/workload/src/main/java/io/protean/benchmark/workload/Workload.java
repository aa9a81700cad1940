package io.protean.benchmark.workload;

import java.util.Map;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;

/** The shared beans, and the phases that every contender can run. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(Sizes.class)
class Workload {
    @Bean
    Commits commits() {
        return new Commits();
    }

    @Bean
    Balances balances(JdbcTemplate jdbc, Commits commits) {
        return new Balances(jdbc, commits);
    }

    @Bean
    Callers callers(Bank bank) {
        return new Callers(bank);
    }

    @Bean
    Phase open(Callers callers) {
        return () -> {
            callers.openAccounts();
            return Map.of();
        };
    }

    @Bean
    Phase warmUp(Callers callers, Commits commits, Sizes sizes) {
        return untimed(sizes.warmUp(), callers, commits);
    }

    /** The commands that pile up for the drain are the last of the warm-up. */
    @Bean
    Phase warmUpUntilDrain(Callers callers, Commits commits, Sizes sizes) {
        return untimed(sizes.warmUp() - sizes.measured(), callers, commits);
    }

    @Bean
    Phase throughput(Callers callers, Commits commits, JdbcTemplate jdbc, Sizes sizes) {
        return new Throughput(callers, commits, jdbc, sizes.measured());
    }

    @Bean
    Phase longThroughput(Callers callers, Commits commits, JdbcTemplate jdbc, Sizes sizes) {
        return new Throughput(callers, commits, jdbc, 2 * sizes.measured());
    }

    @Bean
    Latency latency(Callers callers, Commits commits, Sizes sizes) {
        return new Latency(callers, commits, sizes);
    }

    @Bean
    Drain drain(Bank bank, Callers callers, Commits commits, Sizes sizes) {
        return new Drain(bank, callers, commits, sizes);
    }

    private static Phase untimed(int commands, Callers callers, Commits commits) {
        return () -> {
            callers.warmUp(commands);
            commits.awaitProjected(callers.sent());
            return Map.of();
        };
    }
}
