package io.protean.internal.delivery.status;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.internal.delivery.control.Halts;
import io.protean.internal.delivery.subscription.Stubs;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class StatusWatchTest {
    private Instant now = Instant.parse("2026-01-01T00:00:00Z");
    private Duration cost = Duration.ZERO;
    private final Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);
    private final StatusWatch watch = new StatusWatch(
            new SlowBacklogs(),
            Stubs.only(Halts.class, (method, arguments) -> Map.of()),
            new ForeignLags(List.of(), (subscriber, stream) -> Optional.empty(), clock),
            Duration.ofMinutes(5),
            clock);

    @Test
    void oneSlowSampleDoesNotPutOffTheNext() {
        intervalAfterSampleOf(Duration.ofMillis(5));

        assertThat(intervalAfterSampleOf(Duration.ofSeconds(10))).hasSeconds(5);
        now = now.plusSeconds(5);
        assertThat(watch.recent()).isEmpty();
    }

    @Test
    void samplesThatStaySlowComeLessOftenAndAreTrustedLonger() {
        intervalAfterSampleOf(Duration.ofSeconds(2));

        assertThat(intervalAfterSampleOf(Duration.ofSeconds(2))).hasSeconds(40);
        now = now.plusSeconds(42);
        assertThat(watch.recent()).isPresent();

        assertThat(intervalAfterSampleOf(Duration.ofMillis(5))).hasSeconds(5);
    }

    private Duration intervalAfterSampleOf(Duration time) {
        cost = time;
        return watch.run();
    }

    private class SlowBacklogs implements Backlogs {
        @Override
        public List<Lane> lanes() {
            now = now.plus(cost);
            return List.of();
        }

        @Override
        public Map<String, List<String>> owners() {
            return Map.of();
        }

        @Override
        public List<StreamStatus> outbox() {
            return List.of();
        }
    }
}
