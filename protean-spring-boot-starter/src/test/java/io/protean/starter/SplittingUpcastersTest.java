package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.club.after.ClubAfter;
import com.example.club.before.ClubBefore;
import io.protean.History;
import io.protean.internal.compatibility.Change;
import io.protean.internal.compatibility.IrDiff;
import io.protean.internal.compatibility.Policy;
import io.protean.internal.contract.Ir;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

@Servers.Needed
class SplittingUpcastersTest {

    @ParameterizedTest
    @ValueSource(strings = {"stream", "event-store"})
    @Tag("slow")
    void aLoadAHandlerAndAProcessGetWhatAStoredEventIsSplitInto(String type) {
        Map<String, String> servers = Servers.fresh();
        servers.put("protean.server.default-subscription-type", type);
        try (App before = App.start(List.of(ClubBefore.class), servers, "protean.server.enabled=false")) {
            before.repository(ClubBefore.Member.class)
                    .add(new ClubBefore.Member()
                            .record(new ClubBefore.Edited("m", "Zoe", "Ghent"))
                            .record(new ClubBefore.Viewed("m"))
                            .record(new ClubBefore.Paid("m", 0))
                            .record(new ClubBefore.Paid("m", 2)));
        }

        try (App app = App.start(List.of(ClubAfter.class), servers)) {
            ClubAfter.Member member = app.repository(ClubAfter.Member.class).get("m");
            assertThat(member.getVersion()).isEqualTo(3);
            member.pay(5);
            app.repository(ClubAfter.Member.class).add(member);
            app.awaitIdle();

            List<ClubAfter.MemberEvent> expected = List.of(
                    new ClubAfter.Renamed("m", "Zoe"),
                    new ClubAfter.Moved("m", "Ghent"),
                    new ClubAfter.Paid("m", 200),
                    new ClubAfter.Paid("m", 5));
            assertThat(app.repository(ClubAfter.Member.class).get("m").past).isEqualTo(expected);
            assertThat(app.bean(ClubAfter.Newsletter.class).seen).isEqualTo(expected);
            assertThat(app.bean(ClubAfter.Newsletter.class).ids).hasSize(4);
            assertThat(app.bean(ClubAfter.Welcome.class).seen)
                    .as("from its start on")
                    .isEqualTo(expected.subList(1, 4));
            assertThat(app.count("protean_system.dead_letters")).isZero();

            List<History.Entry> history = app.bean(History.class)
                    .of(ClubAfter.Member.class, "m")
                    .page(0, 10)
                    .items();
            assertThat(history.get(0).data()).containsEntry("town", "Ghent");
            assertThatThrownBy(history.get(0)::message).hasMessageContaining("into 2 events");
            assertThat(history.get(3).message()).isEqualTo(expected.get(2));
        }
    }

    @Test
    void theContractCheckTakesASplitForAnUpcasterAndMissesOneThatGoes() {
        ObjectNode before = irOf(ClubBefore.class);
        ObjectNode after = irOf(ClubAfter.class);
        ObjectNode without = after.deepCopy().without("splitting_upcasters");

        assertThat(breaking(before, after)).noneMatch(change -> change.matches(".*(Edited|Viewed|Paid).*"));
        assertThat(breaking(before, without)).anyMatch(change -> change.contains("Viewed"));
        assertThat(breaking(after, without))
                .anyMatch(change -> change.contains("Ledger.Edited.v1 can no longer be read"));
    }

    private static ObjectNode irOf(Class<?> application) {
        try (App app = App.start(List.of(application), Map.of())) {
            return (ObjectNode) JsonMapper.shared().readTree(app.domain().toIr());
        }
    }

    private static List<String> breaking(ObjectNode before, ObjectNode after) {
        return IrDiff.between(new Ir(before), new Ir(after), new Policy(Set.of(), 0, Optional::empty)).stream()
                .filter(change -> change.severity() == Change.Severity.BREAKING)
                .map(Change::message)
                .toList();
    }
}
