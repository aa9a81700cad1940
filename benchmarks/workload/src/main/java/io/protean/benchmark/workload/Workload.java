package io.protean.benchmark.workload;

import java.util.Map;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;

/** The shared beans, and the phases that every contender can run. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(Sizes.class)
class Workload {
    private static final int LIGHT_RATE = 200;
    private static final int LOADED_RATE = 800;

    @Bean
    Balances balances(JdbcTemplate jdbc, Commits commits) {
        return new Balances(jdbc, commits);
    }

    @Bean
    Callers callers(Bank bank, Ledger ledger) {
        return new Callers(bank, ledger);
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

    /** After a restart, most of the code is compiled already. */
    @Bean
    Phase warmUpAgain(Callers callers, Commits commits, Sizes sizes) {
        return untimed(sizes.measured(), callers, commits);
    }

    @Bean
    Phase throughput(Callers callers, Commits commits, JdbcTemplate jdbc, Sizes sizes) {
        return new Throughput(callers, commits, jdbc, () -> callers.send(sizes.measured()));
    }

    @Bean
    Phase longThroughput(Callers callers, Commits commits, JdbcTemplate jdbc, Sizes sizes) {
        return new Throughput(callers, commits, jdbc, () -> callers.send(2 * sizes.measured()));
    }

    @Bean
    Phase openMany(Bank bank, Callers callers, Commits commits, JdbcTemplate jdbc, Sizes sizes) {
        return new ManyAccounts(bank, callers, commits, jdbc, sizes);
    }

    @Bean
    Phase warmUpOnMany(Callers callers, Commits commits, Sizes sizes) {
        return () -> {
            callers.sendAtRandom(sizes.measured() / 2, sizes.manyAccounts());
            commits.awaitProjected(callers.sent());
            return Map.of();
        };
    }

    @Bean
    Phase throughputOnMany(Callers callers, Commits commits, JdbcTemplate jdbc, Sizes sizes) {
        return new Throughput(
                callers, commits, jdbc, () -> callers.sendAtRandom(sizes.measured(), sizes.manyAccounts()));
    }

    @Bean
    Phase twoReplicas(Callers callers, Ledger ledger, JdbcTemplate jdbc, Sizes sizes, Environment settings) {
        return new TwoReplicas(callers, ledger, jdbc, sizes, settings);
    }

    @Bean
    Phase secondReplica(Callers callers, Ledger ledger, Sizes sizes) {
        return new SecondReplica(callers, ledger, sizes);
    }

    @Bean
    Latency latency(Bank bank, Callers callers, Commits commits, Sizes sizes) {
        return new Latency(bank, callers, commits, LIGHT_RATE, sizes.paced());
    }

    @Bean
    Latency loadedLatency(Bank bank, Callers callers, Commits commits, Sizes sizes) {
        return new Latency(bank, callers, commits, LOADED_RATE, sizes.paced());
    }

    @Bean
    Latency briefLatency(Bank bank, Callers callers, Commits commits, Sizes sizes) {
        return new Latency(bank, callers, commits, LIGHT_RATE, sizes.brief());
    }

    @Bean
    Phase asyncCommits(Balances balances) {
        return () -> {
            balances.commitSynchronously(false);
            return Map.of();
        };
    }

    @Bean
    Phase syncCommits(Balances balances) {
        return () -> {
            balances.commitSynchronously(true);
            return Map.of();
        };
    }

    @Bean
    Phase countDisorder(Arrivals arrivals) {
        return arrivals::takeFigures;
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
