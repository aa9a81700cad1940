package io.protean.internal.loop;

import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/** Loops that hold nothing that must be handed over, and so are simply interrupted to stop them. */
public final class Chores implements Service {

    private static final Duration TIME_TO_END = Duration.ofSeconds(1);

    private final Supplier<List<Chore>> chores;
    private volatile List<Loop> loops = List.of();

    public record Chore(String name, Loop.Step step, Signal signal) {

        public Chore(String name, Loop.Step step) {
            this(name, step, new Signal());
        }
    }

    public Chores(Supplier<List<Chore>> chores) {
        this.chores = chores;
    }

    @Override
    public synchronized void start() {
        if (loops.isEmpty()) {
            loops = chores.get().stream()
                    .map(chore -> Loop.start(chore.name(), chore.step(), chore.signal()))
                    .toList();
        }
    }

    @Override
    public synchronized void stop(Deadline deadline) {
        loops.forEach(Loop::interrupt);
        // A loop that ignores the interrupt is stuck in a server or in the application's code, and holds nothing up.
        Deadline last = Deadline.in(TIME_TO_END);
        loops.forEach(loop -> loop.join(last));
        loops = List.of();
    }

    @Override
    public boolean hasDeadLoop() {
        return loops.stream().anyMatch(Loop::isDead);
    }
}
