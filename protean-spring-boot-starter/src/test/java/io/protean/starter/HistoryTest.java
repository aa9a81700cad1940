package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.example.bank.Loan;
import com.example.bank.Wallet;
import io.protean.AggregateRoot;
import io.protean.CommandOptions;
import io.protean.History;
import io.protean.ResultPage;
import io.protean.exception.InvalidDataException;
import io.protean.exception.ValidationException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.json.JsonMapper;

@ParameterizedClass
@EnumSource(
        value = BankContract.Setup.class,
        names = {"MEMORY", "EVENT_STORE"})
class HistoryTest extends BankContract {
    @Test
    void anAggregatesHistorySaysWhoDidWhatAndWhen() {
        Instant before = Instant.now().truncatedTo(ChronoUnit.MICROS);
        bank.credit(
                new Wallet.Credit(id, 5, "gift", "1234"),
                CommandOptions.defaults().withActor("clerk"));
        assertThatThrownBy(() -> bank.credit(id, -1, "refused")).isInstanceOf(ValidationException.class);

        List<History.Entry> entries = history().of(Wallet.class, id).page(0, 10).items();

        assertThat(entries)
                .extracting(
                        History.Entry::name,
                        History.Entry::isCommand,
                        entry -> entry.metadata().actor())
                .containsExactly(
                        tuple("Opened", false, null),
                        tuple("Credit", true, "clerk"),
                        tuple("Credited", false, "clerk"));
        assertThat(entries.get(1).metadata().time()).isBetween(before, Instant.now());
        assertThat(entries.get(1).data()).containsEntry("note", "gift").containsEntry("pin", "[REDACTED]");
        assertThat(entries.get(2).message()).isEqualTo(new Wallet.Credited(id, 5, "gift", 1));
        assertThat(JsonMapper.shared().valueToTree(entries.get(1)).propertyNames())
                .containsExactlyInAnyOrder("command", "name", "metadata", "data");
    }

    @Test
    void aCommandIsInTheHistoryOfEachAggregateThatItChangedAndOfNoOther() {
        String payer = walletWith(3);
        String bystander = walletWith(0);
        loans.add(Loan.of(id));
        hooks.inCommand = (command, metadata) -> {
            wallets.get(bystander);
            app.domain().process(new Wallet.Transfer(payer, id, 2));
        };

        app.domain().process(new Loan.Relabel(id, "new"));
        bank.credit(id, 1, null);
        loans.remove(loans.get(id));

        assertThat(commandsOf(Wallet.class, id)).containsExactly("Credit", "Transfer");
        assertThat(commandsOf(Wallet.class, payer)).containsExactly("Transfer");
        assertThat(commandsOf(Wallet.class, bystander)).isEmpty();
        assertThat(history().of(Loan.class, id).stream())
                .extracting(History.Entry::name)
                .containsExactly("Relabel");
    }

    @Test
    void pagesAndStreamsAgreeInBothDirections() {
        History.Selection events = history().of(Wallet.class, walletWith(99)).events();
        List<Long> versions = LongStream.range(0, 100).boxed().toList();
        Function<History.Entry, Long> version = entry -> entry.metadata().aggregateVersion();

        assertThat(events.stream().map(version)).isEqualTo(versions);
        assertThat(events.newestFirst().stream().map(version).map(newest -> 99 - newest))
                .isEqualTo(versions);
        assertThat(events.page(3, 30).items()).extracting(version).isEqualTo(versions.subList(90, 100));
        assertThat(events.newestFirst().page(1, 2).items()).extracting(version).containsExactly(97L, 96L);
        assertThat(events.page(3, 30).total()).isEqualTo(100);
        assertThat(events.commands().page(0, 10).total()).isZero();
        assertThatThrownBy(() -> events.page(0, 1001)).isInstanceOf(InvalidDataException.class);
    }

    @Test
    void theTreeFollowsCausesThroughHandlersAndTimeouts() {
        String correlation = "it's 100% " + id;
        hooks.inCommand = (command, metadata) -> {
            if ("first".equals(((Wallet.Credit) command).note())) {
                loans.add(Loan.of(id, new Loan.Granted(id, id)));
            }
        };
        hooks.inProcess = (step, process) -> {
            if (step.equals("granted")) {
                process.setTimeout("reminder", Duration.ZERO);
            }
        };
        CommandOptions options = CommandOptions.defaults().withCorrelationId(correlation);

        bank.credit(new Wallet.Credit(id, 1, "first", null), options);
        awaitNotes("first", "granted", "reminder");
        bank.credit(new Wallet.Credit(id, 1, "second", null), options);

        Function<History.Node, String> line =
                node -> "-".repeat(node.depth()) + node.entry().name();
        assertThat(history().tree(correlation, 0, 100).items())
                .extracting(line)
                .containsExactly(
                        "Credit",
                        "-Credited",
                        "-Granted",
                        "--Credit",
                        "---Credited",
                        "--Credit",
                        "---Credited",
                        "-LoanFactEvent",
                        "Credit",
                        "-Credited");
        ResultPage<History.Node> page = history().tree(correlation, 2, 3);
        assertThat(page.items()).extracting(line).containsExactly("---Credited", "-LoanFactEvent", "Credit");
        assertThat(page.total()).isEqualTo(10);
        assertThat(history().correlatedWith(correlation).commands().page(0, 1).total())
                .isEqualTo(4);
        assertThat(history().tree("it's 100%", 0, 10).items()).isEmpty();
    }

    private List<String> commandsOf(Class<? extends AggregateRoot> type, String aggregate) {
        return history().of(type, aggregate).commands().stream()
                .map(History.Entry::name)
                .toList();
    }
}
