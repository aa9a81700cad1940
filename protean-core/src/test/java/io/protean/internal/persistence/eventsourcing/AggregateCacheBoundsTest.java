package io.protean.internal.persistence.eventsourcing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AggregateCacheBoundsTest {
    private final AggregateCache cache = new AggregateCache(1000, 100_000);

    @Test
    void heavyEntriesPushOutTheOldestLongBeforeTheNumberIsReached() {
        IntStream.range(0, 20).forEach(number -> cache.offer("s" + number, entryOf(20_000)));

        assertThat(IntStream.range(0, 20).filter(number -> cache.get("s" + number) != null))
                .containsExactly(16, 17, 18, 19);
    }

    @Test
    void anEntryThatOutgrowsItsShareGoesAndTakesNoOtherAlong() {
        CachedAggregate growing = entryOf(20_000);
        cache.offer("small", entryOf(10));
        cache.offer("growing", growing);

        cache.offer("growing", growing.followedBy(List.of(new EventStreams.StoredEvent(1, new byte[20_000])), "next"));

        assertThat(cache.get("growing")).isNull();
        assertThat(cache.get("small")).isNotNull();
    }

    @Test
    void aSlowThreadDoesNotBringAnOlderVersionBack() {
        CachedAggregate older = entryOf(10);
        CachedAggregate newer = older.followedBy(List.of(new EventStreams.StoredEvent(1, new byte[1])), "next");

        cache.offer("s", newer);
        cache.offer("s", older);

        assertThat(cache.get("s")).isSameAs(newer);
    }

    @Test
    void whatWasLoadedBeforeAnErasureOrDuringOneIsNotKept() {
        cache.offer("before", entryOf(10));

        cache.enter(1);
        cache.offer("during", CachedAggregate.beforeFirstEvent(1));
        assertThat(cache.get("during")).isNull();
        cache.enter(2);
        cache.offer("slow", entryOf(10));
        cache.offer("after", CachedAggregate.beforeFirstEvent(2));

        assertThat(Stream.of("before", "slow", "after").filter(stream -> cache.get(stream) != null))
                .containsExactly("after");
    }

    private static CachedAggregate entryOf(int bytes) {
        return CachedAggregate.beforeFirstEvent(0)
                .followedBy(List.of(new EventStreams.StoredEvent(0, new byte[bytes])), "first");
    }
}
