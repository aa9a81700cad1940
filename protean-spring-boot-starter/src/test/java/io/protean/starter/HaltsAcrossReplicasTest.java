package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A pause and an open circuit breaker belong to the subscription, and not to a replica. */
@Servers.Needed
@Tag("slow")
class HaltsAcrossReplicasTest {

    private static final String JOURNAL = "ledger.Journal";
    private static final String SOON_STALLED = "protean.health.stall-threshold=1s";

    private final Map<String, String> servers = Servers.fresh();
    private final AtomicInteger calls = new AtomicInteger();

    @Test
    void aPauseHoldsAtOnceOnEveryReplicaAndAfterARestartAndIsNoStall() {
        String account;
        try (App owner = App.start(servers);
                App operator = App.start(servers, "protean.server.enabled=false")) {
            account = owner.accountWith(1);
            owner.awaitHandledOnce(account, 1);

            operator.subscriptions().pause(JOURNAL);
            owner.deposit(account, 2);

            App.eventually()
                    .until(() -> owner.tallied(account) == 3
                            && owner.statusOf(JOURNAL).owners().equals(List.of("")));
            assertThat(owner.journal(account)).hasSize(1);
        }
        try (LogRecords log = new LogRecords("io.protean.internal.delivery");
                App restarted = App.start(servers, SOON_STALLED)) {
            App.eventually()
                    .during(Duration.ofSeconds(2))
                    .until(() -> !restarted.statusOf(JOURNAL).stalled());
            assertThat(restarted.statusOf(JOURNAL).state()).isEqualTo("paused");
            assertThat(restarted.journal(account)).hasSize(1);
            assertThat(log.named("ledger.Journal is paused")).hasSize(1);
            // A replica of the first release does not know of pauses.
            assertThat(
                            restarted.count(
                                    "protean_system.leases l, protean_system.acquire_lease(l.id, 'old') where l.subscription = 'ledger.Journal'"))
                    .isZero();

            restarted.subscriptions().resume(JOURNAL);

            restarted.awaitHandledOnce(account, 3);
        }
    }

    @Test
    void anOpenBreakerIsSharedByThePartitionsOutlastsARestartAndIsNoStall() {
        String[] settings = {
            SOON_STALLED,
            "protean.server.subscriptions.Journal.partitions=2",
            "protean.server.subscriptions.Journal.retry-delay=1h",
            "protean.server.subscriptions.Journal.circuit-breaker-threshold=1",
            "protean.server.subscriptions.Journal.circuit-breaker-reset=1h"
        };
        List<String> accounts = new ArrayList<>();
        try (App first = App.start(servers, settings)) {
            first.script().inEventHandler = (event, metadata) -> {
                throw new IllegalStateException("down");
            };
            accounts.add(first.accountWith(1));
            App.eventually().until(() -> first.subscriptions().isCircuitOpen(JOURNAL));
        }
        try (App second = App.start(servers, settings)) {
            second.script().inEventHandler = (event, metadata) -> {
                calls.incrementAndGet();
                throw new IllegalStateException("still down");
            };
            Stream.generate(() -> second.accountWith(1)).limit(12).forEach(accounts::add);
            App.eventually()
                    .during(Duration.ofSeconds(2))
                    .until(() -> second.statusOf(JOURNAL).state().equals("circuit open"));
            assertThat(calls).hasValue(0);

            second.subscriptions().resume(JOURNAL);
            App.eventually().during(Duration.ofSeconds(1)).until(() -> calls.get() == 1);

            second.script().reset();
            second.subscriptions().resume(JOURNAL);
            accounts.forEach(account -> second.awaitHandledOnce(account, 1));
        }
    }
}
