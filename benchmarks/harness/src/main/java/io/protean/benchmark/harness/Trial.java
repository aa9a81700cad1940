package io.protean.benchmark.harness;

import java.util.List;
import java.util.stream.Stream;

/**
 * One contender with its settings, and what is measured on it.
 *
 * @param module whose class path it runs on
 * @param main its class, under {@code io.protean.benchmark}
 * @param options for its JVM, which is also how it gets its properties
 * @param idleHandlers how many subscriptions that do nothing it has, beside its projector's
 */
record Trial(
        String name,
        String module,
        String main,
        List<String> phases,
        List<String> options,
        int replicas,
        int idleHandlers) {
    static Trial of(String name, String module, String main, String... phases) {
        return new Trial(name, module, main, List.of(phases), List.of(), 1, 0);
    }

    Trial with(String... more) {
        return new Trial(
                name,
                module,
                main,
                phases,
                Stream.concat(options.stream(), Stream.of(more)).toList(),
                replicas,
                idleHandlers);
    }

    Trial onReplicas(int count) {
        return new Trial(name, module, main, phases, options, count, idleHandlers);
    }

    Trial withIdleHandlers(int count) {
        return new Trial(name, module, main, phases, options, replicas, count);
    }
}
