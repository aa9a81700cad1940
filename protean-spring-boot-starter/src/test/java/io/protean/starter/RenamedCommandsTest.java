package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import io.protean.CommandOptions;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Each nested class is one release of an application, and the keys outlive it. */
@Servers.Needed
class RenamedCommandsTest {
    private static final CommandOptions KEYED = CommandOptions.defaults().withIdempotencyKey("k");

    private final Map<String, String> servers = Servers.fresh();

    @CommandHandler
    static class Before {
        record Fee(int cents) {}

        @Command(partOf = Account.class)
        record Freeze(String reason) {}

        @Command(partOf = Account.class, name = "Charge")
        record ChargeFees(List<Fee> fees) {}

        @Command(partOf = Account.class)
        record Waive(Fee fee) {}

        @Handle
        String on(Waive command) {
            return "before";
        }

        @Handle
        String on(Freeze command) {
            return "before";
        }

        @Handle
        String on(ChargeFees command) {
            return "before";
        }
    }

    @CommandHandler
    static class After {
        record Levy(int cents) {}

        @Command(partOf = Account.class, name = "Freeze")
        record Suspend(String reason) {}

        @Command(partOf = Account.class, name = "Charge")
        record Bill(List<Levy> fees) {}

        @Command(partOf = Account.class, name = "Waive")
        record Forgive(Before.Fee fee) {}

        @Handle
        String on(Forgive command) {
            return "after";
        }

        @Handle
        String on(Suspend command) {
            return "after";
        }

        @Handle
        String on(Bill command) {
            return "after";
        }
    }

    @Test
    @Tag("slow")
    void aRepeatIsRecognizedWhateverItsRecordsAreCalledAndOnEitherSideOfADeploy() {
        try (App before = App.start(List.of(LedgerApplication.class, Before.class), servers);
                App after = App.start(List.of(LedgerApplication.class, After.class), servers)) {
            assertThat(send(before, new Before.Freeze("fraud"))).isEqualTo("before");
            assertThat(send(before, new Before.ChargeFees(List.of(new Before.Fee(5)))))
                    .isEqualTo("before");
            assertThat(before.sql()
                            .sql("select encode(fingerprint, 'hex') from protean_system.idempotency_keys"
                                    + " where result is not null")
                            .query(String.class)
                            .list())
                    .as("what the first release stores, and compares")
                    .containsExactlyInAnyOrder(
                            "6bd591505ea6580375fb248112d2ad76fc57801f593603cb94fadf14e1a9e61c",
                            "c798085a8cc27cc88a7b024b79681103935195b5aa0243e7649cdf5ff4675846");

            assertThat(send(after, new After.Suspend("fraud"))).isEqualTo("before");
            assertThat(send(after, new After.Bill(List.of(new After.Levy(5))))).isEqualTo("before");
            for (Object other : List.of(new After.Suspend("debt"), new After.Bill(List.of(new After.Levy(6))))) {
                assertThatThrownBy(() -> send(after, other)).hasMessageContaining("other content");
            }

            send(before, new Before.Waive(new Before.Fee(5)));
            before.sql()
                    .sql("delete from protean_system.idempotency_keys where result is null")
                    .update();
            assertThat(send(after, new After.Forgive(new Before.Fee(5))))
                    .as("with no second key, as the first release left it")
                    .isEqualTo("before");

            after.sql().sql("delete from protean_system.idempotency_keys").update();
            assertThat(send(after, new After.Suspend("fraud"))).isEqualTo("after");
            assertThat(send(before, new Before.Freeze("fraud"))).isEqualTo("after");
        }
    }

    private static String send(App app, Object command) {
        return app.domain().process(command, KEYED);
    }
}
