package io.protean.internal.delivery.processor;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.internal.support.concurrent.Every;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryDelayTest {

    @ParameterizedTest
    @CsvSource({"1, 1000, 1200", "2, 1600, 2400", "3, 3200, 4800", "5, 8000, 10000", "2000000000, 8000, 10000"})
    void itDoublesUpToItsBoundAndVariesByAFifth(int failures, long least, long most) {
        RetryDelay delay = new RetryDelay(Duration.ofSeconds(1), 2, Duration.ofSeconds(10));

        assertThat(delay.after(failures, 0)).hasMillis(least);
        assertThat(delay.after(failures, 1)).hasMillis(most);
    }

    @Test
    void withNoMultiplierItIsExact() {
        assertThat(new RetryDelay(Duration.ofSeconds(1), 1, Duration.ofMinutes(5)).after(7, 0.9))
                .hasSeconds(1);
    }

    @Test
    void forAnySettingsItKeepsToBothBoundsAndNeverShrinks() {
        Random random = new Random(1);
        for (int round = 0; round < 2000; round++) {
            Duration first = Duration.ofMillis(random.nextInt(5000));
            Duration longest = Duration.ofMillis(1 + random.nextInt(600_000));
            RetryDelay delay = new RetryDelay(first, 1 + Math.pow(random.nextDouble(), 4) * 1000, longest);
            int failures = 1 + random.nextInt(500);
            double jitter = random.nextDouble();

            assertThat(delay.after(failures, jitter))
                    .isBetween(Every.shorter(first, longest), longest)
                    .isLessThanOrEqualTo(delay.after(failures + 1, jitter));
        }
    }
}
