package io.protean.benchmark.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a run of the benchmark does.
 *
 * @param sizes properties for every trial
 * @param file where the results go
 */
record Plan(List<Trial> trials, int rounds, List<String> sizes, String file) {
    private static final List<String> FULL =
            List.of("-Dtrial.warm-up=50000", "-Dtrial.measured=20000", "-Dtrial.paced=5s");
    private static final List<String> SHORT =
            List.of("-Dtrial.warm-up=25000", "-Dtrial.measured=10000", "-Dtrial.paced=4s");
    private static final String POOLED = "-Daxon.eventhandling.processors.balances.mode=pooled";
    private static final String TRACKING = "-Daxon.eventhandling.processors.balances.mode=tracking";

    static Plan named(String name) {
        return switch (name) {
            case "full" -> new Plan(sideBySide(), 3, FULL, "results.json");
            case "short" -> new Plan(sideBySide(), 1, SHORT, "results-short.json");
            case "extended" -> new Plan(extended(), 1, FULL, "results-extended.json");
            default ->
                throw new IllegalArgumentException(
                        "There is no benchmark named " + name + ". Use -Dbenchmark=full, short or extended.");
        };
    }

    /** A part of a plan writes a file of its own, so that it cannot be taken for the whole. */
    Plan only(List<String> names) {
        List<String> known = trials.stream().map(Trial::name).toList();
        if (!known.containsAll(names)) {
            throw new IllegalArgumentException("-Dbenchmark.only has " + names + ", and the trials are " + known);
        }
        return new Plan(
                trials.stream().filter(trial -> names.contains(trial.name())).toList(),
                rounds,
                sizes,
                "results-partial.json");
    }

    /** Profiling slows a contender down, so its figures are kept apart too. */
    Plan profiled() {
        return new Plan(
                trials.stream().map(trial -> trial.with("-Dtrial.profile=true")).toList(),
                1,
                sizes,
                "results-profiled.json");
    }

    private static List<Trial> sideBySide() {
        String[] throughput = {"open", "warmUp", "throughput"};
        return List.of(
                protean("protean", "open", "warmUpUntilDrain", "drain", "throughput", "latency", "backfill")
                        .with("-Dprotean.server.priority-lanes.enabled=true"),
                Trial.of(
                                "axon",
                                "axon",
                                "axon.stored.Application",
                                "open",
                                "warmUpUntilDrain",
                                "drain",
                                "throughput",
                                "latency",
                                "switchToPooled",
                                "pooled_:drain",
                                "pooled_:throughput")
                        .with(TRACKING),
                Trial.of("modulith", "modulith", "modulith.ModulithBank", "open", "warmUp", "throughput", "latency"),
                Trial.of("floor", "floor", "floor.JdbcBank", throughput),
                Trial.of("protean-sourced", "protean", "protean.sourced.Application", throughput),
                Trial.of("axon-sourced", "axon", "axon.sourced.Application", throughput)
                        .with(POOLED),
                protean("protean-backlog", "open", "longBacklog").with("-Xmx256m"));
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
        trials.add(protean("soak", "open", "soak"));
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
