package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.laundry.LaundryApplication;
import io.protean.CommandOptions;
import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.runtime.EngineStorage;
import io.protean.test.TestClock;
import io.protean.test.TestEngine;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;

@Servers.Needed
class ApplicationClockTest {

    static class StandingClock {
        @Bean
        TestClock clock(Environment environment) {
            return TestClock.at(Instant.parse(environment.getRequiredProperty("start")));
        }
    }

    static class SecondClock {
        @Bean
        Clock other() {
            return Clock.systemUTC();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "2001-01-01T00:00:00Z, true",
        "2101-01-01T00:00:00Z, true",
        "2001-01-01T00:00:00Z, false",
        "2101-01-01T00:00:00Z, false"
    })
    @Tag("slow")
    void messagesAndSchedulesFollowItWhileRetriesDoNot(Instant start, boolean durable) {
        try (App app = App.start(
                List.of(LaundryApplication.class, StandingClock.class),
                durable ? Servers.fresh() : Map.of(),
                "start=" + start,
                "protean.server.subscriptions.[ledger.commands].max-retries=1",
                "protean.server.subscriptions.[ledger.commands].retry-delay=50ms")) {
            TestClock clock = app.bean(TestClock.class);
            TestEngine engine = TestEngine.of(app.domain());
            LaundryApplication.Drying drying = app.bean(LaundryApplication.Drying.class);

            app.domain()
                    .process(
                            new LaundryApplication.Wash("later"),
                            CommandOptions.defaults().scheduledFor(start.plusSeconds(3600)));
            app.bean(LaundryApplication.Machine.class).jams.set(2);
            app.domain()
                    .process(
                            new LaundryApplication.Wash("now"),
                            CommandOptions.defaults().asynchronously());
            app.deadLetters().replay(app.awaitDeadLetters(1).get(0).id());
            engine.awaitIdle();
            assertThat(drying.washed).isEqualTo(Map.of("now", start));
            assertThat(app.bean(EngineStorage.class).backlogs().lanes())
                    .allMatch(lane -> lane.due() == 0 && lane.lagSeconds() < 60);
            assertThat(app.bean(EngineStorage.class).backlogs().lanes().stream()
                            .mapToLong(Backlogs.Lane::scheduled)
                            .sum())
                    .isEqualTo(2);

            clock.advance(Duration.ofHours(2));
            engine.awaitIdle();
            assertThat(drying.washed).containsEntry("later", start.plusSeconds(7200));
            assertThat(drying.dry).isEmpty();

            clock.advance(Duration.ofHours(1));
            engine.awaitIdle();
            assertThat(drying.dry).containsExactly("now");
        }
    }

    @Test
    void ofSeveralClocksNoneIsGuessed() {
        try (LogRecords log = new LogRecords("io.protean.spring");
                App app = App.start(
                        List.of(LaundryApplication.class, StandingClock.class, SecondClock.class),
                        Map.of(),
                        "start=2001-01-01T00:00:00Z")) {
            Instant before = Instant.now().minusSeconds(1);

            app.domain().process(new LaundryApplication.Wash("now"));

            app.awaitIdle();
            assertThat(app.bean(LaundryApplication.Drying.class).washed.get("now"))
                    .isAfter(before);
            assertThat(log.named("@Primary")).isNotEmpty();
        }
    }
}
