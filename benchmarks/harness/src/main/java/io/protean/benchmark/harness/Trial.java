package io.protean.benchmark.harness;

import java.util.List;
import java.util.stream.Stream;

/**
 * One contender with its settings, and what is measured on it.
 *
 * @param module whose class path it runs on. One whose name ends in {@code -kafka} gets a broker
 * @param main its class, under {@code io.protean.benchmark}
 * @param options for its JVM, which is also how it gets its properties
 * @param idleHandlers how many subscriptions that do nothing it has, beside its projector's
 */
record Trial(
        String name,
        String module,
        String main,
        List<Step> steps,
        List<String> options,
        int replicas,
        int idleHandlers) {
    /** A phase, which later rounds than the given one leave out. */
    record Step(String phase, int rounds) {}

    static Trial of(String name, String module, String main, String... phases) {
        return new Trial(name, module, main, List.of(), List.of(), 1, 0).then(phases);
    }

    Trial then(String... phases) {
        return thenInRounds(Integer.MAX_VALUE, phases);
    }

    /** Adds phases that take too long for every round. */
    Trial thenInRounds(int rounds, String... phases) {
        Stream<Step> more = Stream.of(phases).map(phase -> new Step(phase, rounds));
        return new Trial(
                name, module, main, Stream.concat(steps.stream(), more).toList(), options, replicas, idleHandlers);
    }

    Trial withOnly(String... phases) {
        return new Trial(name, module, main, List.of(), options, replicas, idleHandlers).then(phases);
    }

    /** A trial with none sits the round out. */
    List<String> phasesIn(int round) {
        return steps.stream()
                .filter(step -> round <= step.rounds())
                .map(Step::phase)
                .toList();
    }

    boolean needsKafka() {
        return module.endsWith("-kafka");
    }

    Trial with(String... more) {
        return new Trial(
                name,
                module,
                main,
                steps,
                Stream.concat(options.stream(), Stream.of(more)).toList(),
                replicas,
                idleHandlers);
    }

    Trial onReplicas(int count) {
        return new Trial(name, module, main, steps, options, count, idleHandlers);
    }

    Trial withIdleHandlers(int count) {
        return new Trial(name, module, main, steps, options, replicas, count);
    }
}
