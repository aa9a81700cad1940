package io.protean.internal.delivery.watch;

import io.protean.Projections;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What one or more transactions of a projector have committed. */
public record Notice(Set<Projections.Source> aggregates, boolean mustReadAgain) implements Projections.Change {

    static final Notice NOTHING = new Notice(Set.of(), false);
    static final Notice MISSED = new Notice(Set.of(), true);

    /** Beyond this many aggregates, none is named. That bounds the memory of a listener that hangs. */
    static final int MOST_AGGREGATES = 1000;

    /** An aggregate by its names. */
    public record Aggregate(
            String category, String id, @Nullable String tenant) implements Projections.Source {}

    public Notice {
        aggregates = Set.copyOf(aggregates);
    }

    @Override
    public Set<String> aggregateIds() {
        return aggregates.stream().map(Projections.Source::id).collect(Collectors.toUnmodifiableSet());
    }

    Notice plus(Notice other) {
        Set<Projections.Source> both = new HashSet<>(aggregates);
        both.addAll(other.aggregates);
        return both.size() > MOST_AGGREGATES ? MISSED : new Notice(both, mustReadAgain || other.mustReadAgain);
    }

    Notice only(Predicate<Projections.Source> wanted) {
        return new Notice(aggregates.stream().filter(wanted).collect(Collectors.toSet()), mustReadAgain);
    }
}
