package io.protean.benchmark.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * What a run of the benchmark does.
 *
 * @param sizes properties for every trial
 * @param file where the results go
 */
record Plan(List<Trial> trials, int rounds, List<String> sizes, String file) {
    private static final List<String> FULL = sizes(50_000, 20_000, 200_000, "30s", "5s");
    private static final List<String> SHORT = sizes(25_000, 10_000, 100_000, "4s", "4s");
    private static final List<String> SMOKE = sizes(1200, 1000, 4000, "1s", "1s");
    private static final String PARTIAL = "results-partial.json";
    private static final String POOLED = "-Daxon.eventhandling.processors.balances.mode=pooled";
    private static final String TRACKING = "-Daxon.eventhandling.processors.balances.mode=tracking";

    /** Reads the {@code benchmark} properties. Maven passes an unset one as empty. */
    static Plan from(Properties properties) {
        Plan plan = named(value(properties, "benchmark").orElse("full"));
        plan = value(properties, "benchmark.only")
                .map(names -> List.of(names.split(",", -1)))
                .map(plan::only)
                .orElse(plan);
        plan = value(properties, "benchmark.phases").map(plan::withPhases).orElse(plan);
        plan = value(properties, "benchmark.options").map(plan::withOptions).orElse(plan);
        plan = Boolean.parseBoolean(properties.getProperty("benchmark.profile")) ? plan.profiled() : plan;
        return value(properties, "benchmark.rounds").map(plan::withRounds).orElse(plan);
    }

    static Plan named(String name) {
        return switch (name) {
            case "full" -> new Plan(sideBySide(), 3, FULL, "results.json");
            case "short" -> new Plan(sideBySide(), 1, SHORT, "results-short.json");
            case "smoke" -> new Plan(sideBySide(), 1, SMOKE, "results-smoke.json");
            case "extended" -> new Plan(extended(), 1, FULL, "results-extended.json");
            default ->
                throw new IllegalArgumentException(
                        "There is no benchmark named " + name + ". Use -Dbenchmark=full, short, smoke or extended.");
        };
    }

    /** A part of a plan writes a file of its own, so that it cannot be taken for the whole. */
    Plan only(List<String> names) {
        List<String> known = trials.stream().map(Trial::name).toList();
        if (!known.containsAll(names)) {
            throw new IllegalArgumentException("-Dbenchmark.only has " + names + ", and the trials are " + known);
        }
        return new Plan(
                trials.stream().filter(trial -> names.contains(trial.name())).toList(), rounds, sizes, PARTIAL);
    }

    /** Profiling slows a contender down, so its figures are kept apart too. */
    Plan profiled() {
        return new Plan(
                trials.stream().map(trial -> trial.with("-Dtrial.profile=true")).toList(),
                1,
                sizes,
                "results-profiled.json");
    }

    private Plan withPhases(String phases) {
        return changed(trial -> trial.withOnly(phases.split(",", -1)));
    }

    private Plan withOptions(String options) {
        return changed(trial -> trial.with(options.split("\\s+", -1)));
    }

    private Plan changed(UnaryOperator<Trial> change) {
        return new Plan(trials.stream().map(change).toList(), rounds, sizes, PARTIAL);
    }

    private Plan withRounds(String count) {
        if (!count.matches("[1-9]\\d{0,3}")) {
            throw new IllegalArgumentException("-Dbenchmark.rounds is " + count + ", and must be from 1 to 9999");
        }
        return new Plan(trials, Integer.parseInt(count), sizes, file);
    }

    private static Optional<String> value(Properties properties, String name) {
        return Optional.of(properties.getProperty(name, "").strip()).filter(value -> !value.isEmpty());
    }

    private static List<String> sizes(int warmUp, int measured, int manyAccounts, String paced, String brief) {
        return List.of(
                "-Dtrial.warm-up=" + warmUp,
                "-Dtrial.measured=" + measured,
                "-Dtrial.many-accounts=" + manyAccounts,
                "-Dtrial.paced=" + paced,
                "-Dtrial.brief=" + brief);
    }

    /** Where a peer runs a phase under each of two settings, Protean runs it twice, so that their JVMs are equally warm. */
    private static List<Trial> sideBySide() {
        String[] throughput = {"open", "warmUp", "throughput"};
        String[] drainAndThroughput = {"open", "warmUpUntilDrain", "drain", "throughput"};
        String[] latencies = {"latency", "loaded_:loadedLatency"};
        return List.of(
                protean("protean", drainAndThroughput)
                        .thenInRounds(1, latencies)
                        .then("drain", "throughput")
                        .thenInRounds(1, "backfill_:backfill")
                        .then("restart=handler", "warmUpAgain", "unbatched_:throughput")
                        .thenInRounds(1, "restart=projection", "warmUpAgain", "projection_:throughput")
                        .with("-Dprotean.server.priority-lanes.enabled=true"),
                Trial.of("modulith", "modulith", "modulith.ModulithBank", throughput)
                        .thenInRounds(1, latencies)
                        .thenInRounds(1, "asyncCommits", "async_:briefLatency", "async_:throughput"),
                Trial.of("axon", "axon", "axon.stored.Application", drainAndThroughput)
                        .thenInRounds(1, latencies)
                        .thenInRounds(1, "asyncCommits", "async_:briefLatency", "syncCommits")
                        .then("switchToPooled", "pooled_:drain", "pooled_:throughput")
                        .with(TRACKING),
                Trial.of("floor", "floor", "floor.JdbcBank", throughput),
                Trial.of("protean-sourced", "protean", "protean.sourced.Application", throughput)
                        .then("throughput")
                        .thenInRounds(2, "openMany", "warmUpOnMany", "cold_:throughputOnMany", "cold_:throughputOnMany")
                        .thenInRounds(1, "two_replicas_:twoReplicas"),
                Trial.of("axon-sourced", "axon", "axon.sourced.Application", throughput)
                        .then("restart=disruptor", "warmUpAgain", "disruptor_:throughput")
                        .thenInRounds(2, "openMany", "warmUpOnMany", "disruptor_cold_:throughputOnMany")
                        .thenInRounds(2, "restart=default", "warmUpOnMany", "cold_:throughputOnMany")
                        .thenInRounds(1, "restart=replicas", "two_replicas_:twoReplicas")
                        .with(POOLED),
                Trial.of("protean-kafka", "protean-kafka", "proteankafka.Application", throughput)
                        .then("warmUpAgain", "throughput", "countDisorder"),
                Trial.of("modulith-kafka", "modulith-kafka", "modulithkafka.Application", throughput)
                        .then("countDisorder", "restart=batching", "warmUpAgain")
                        .then("batching_:throughput", "batching_:countDisorder"),
                protean("protean-backlog")
                        .thenInRounds(1, "open", "longBacklog")
                        .with("-Xmx256m"));
    }

    /** Each trial runs once, so those that are compared time twice as many commands. */
    private static List<Trial> extended() {
        String eventStore = "-Dspring.config.additional-location=classpath:event-store.properties";
        List<Trial> trials = new ArrayList<>(List.of(
                protean(
                        "protean",
                        "open",
                        "warmUp",
                        "longThroughput",
                        "short_log_:throughput",
                        "longLog",
                        "cold_log_:throughput",
                        "long_log_:throughput"),
                protean("logging", "open", "logLevels").with("-Dprotean.logging.format=json"),
                Trial.of("tracing", "tracing", "tracing.Tracing", "open", "samplingRates", "spans"),
                protean("event-store", "open", "warmUp", "longThroughput", "latency")
                        .with(eventStore),
                protean("idle-stream", "open", "idle").withIdleHandlers(49),
                protean("idle-event-store", "open", "idle").withIdleHandlers(49).with(eventStore)));
        IntStream.of(1, 4, 8).forEach(threads -> trials.add(slowHandler(threads, 1)));
        IntStream.of(2, 3).forEach(replicas -> trials.add(slowHandler(4, replicas)));
        trials.add(protean("soak", "open", "soak")
                .with("-Dprotean.message-log.command-retention=1m", "-Dprotean.message-log.event-retention=1m"));
        return trials;
    }

    private static Trial protean(String name, String... phases) {
        return Trial.of(name, "protean", "protean.stored.Application", phases);
    }

    private static Trial slowHandler(int threads, int replicas) {
        return protean("slow-" + threads + "-threads-on-" + replicas, "open", "slowHandler")
                .with(
                        "-Dtrial.handler-wait-millis=10",
                        "-Dtrial.replicas=" + replicas,
                        "-Dprotean.server.concurrency=" + threads,
                        "-Dprotean.server.partitions=" + replicas)
                .onReplicas(replicas);
    }
}
