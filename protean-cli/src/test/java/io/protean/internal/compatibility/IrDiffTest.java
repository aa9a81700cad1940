package io.protean.internal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import io.protean.AggregateRoot;
import io.protean.annotation.Command;
import io.protean.annotation.Deprecation;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import io.protean.annotation.OnTimeout;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Step;
import io.protean.annotation.Upcaster;
import io.protean.internal.Domains;
import io.protean.internal.contract.Ir;
import io.protean.internal.contract.IrJson;
import io.protean.internal.contract.Version;
import io.protean.internal.workspace.IrFile;
import io.protean.internal.workspace.Workspace;
import jakarta.validation.constraints.*;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotEmpty;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Each nested interface is a version of one domain. So all of its classes move between any two, which must break nothing. */
@SuppressWarnings("SameNameButDifferent")
class IrDiffTest {
    static class Order extends AggregateRoot {
        String id;
    }

    static class Unchanged implements UnaryOperator<Map<String, Object>> {
        @Override
        public Map<String, Object> apply(Map<String, Object> data) {
            return data;
        }
    }

    interface First {
        enum Cut {
            S,
            M
        }

        record Line(String sku, int count) {}

        @Event(partOf = Order.class, published = true)
        record Placed(long total, Cut size, List<Line> lines, List<Long> marks, String note) {}
    }

    interface Moved {
        enum Fit {
            S,
            M
        }

        record Line(String sku, int count) {}

        @Event(partOf = Order.class, published = true, name = "Placed")
        record Taken(long total, Fit size, List<Line> lines, List<Long> marks, String note) {}
    }

    interface Grown {
        enum Cut {
            S,
            M,
            L
        }

        record Line(
                String sku,
                Integer count,
                @NotNull @JsonProperty(defaultValue = "EUR") String currency) {}

        @Event(partOf = Order.class, published = true)
        record Placed(
                long total, Cut size, ArrayList<Line> lines, List<Long> marks, Optional<String> note, String coupon) {}

        @Command(partOf = Order.class)
        record Place() {}
    }

    interface Broken {
        enum Cut {
            S
        }

        record Line(String sku) {}

        @Event(partOf = Order.class)
        record Placed(
                int total,
                Cut size,
                List<Line> lines,
                List<Integer> marks,
                @NotNull @Size(max = 9) String note,
                boolean gift) {}
    }

    interface Bumped {
        record Line(String sku) {}

        @Event(partOf = Order.class, published = true, version = 3)
        record Placed(int total, List<Line> lines) {}
    }

    interface Upcast {
        record Line(String sku) {}

        @Event(partOf = Order.class, published = true, version = 3)
        record Placed(int total, List<Line> lines) {}

        @Upcaster(type = Placed.class, fromVersion = 1, toVersion = 2)
        class One extends Unchanged {}

        @Upcaster(type = Placed.class, fromVersion = 2, toVersion = 3)
        class Two extends Unchanged {}
    }

    interface Announced {
        @Event(partOf = Order.class)
        record Placed(
                @Deprecation(since = "1.2", removal = "1.3") String note) {}

        @Event(partOf = Order.class)
        @Deprecation(since = "1.2", removal = "2.0")
        record Printed() {}
    }

    interface Removed {
        @Event(partOf = Order.class)
        record Placed() {}
    }

    record Pair<T>(T before, T after) {}

    abstract static class Priced<N> extends AggregateRoot {
        String id;
        N price;
    }

    interface Indirect {
        enum Tier {
            GOLD,
            SILVER
        }

        record Money(long cents) {}

        record Sku(@JsonValue @Size(max = 20) String code) {}

        sealed interface Payment {}

        record Card(String number) implements Payment {}

        class Item extends Priced<Long> {
            Payment payment;
        }

        @Event(partOf = Item.class)
        record Changed(
                Pair<Money> cost,
                Map<Tier, Integer> stock,
                Sku sku,
                @NotEmpty String name,
                Long sum) {}

        @Event(partOf = Item.class, published = true)
        record Sold(Long sum) {}

        @ProcessManager(correlate = "name", name = "sale")
        class Sale {
            @Handle
            @Step(start = true)
            void on(Changed event) {}

            @OnTimeout("late")
            void late() {}
        }
    }

    interface IndirectlyBroken {
        enum Tier {
            GOLD
        }

        record Money(int cents) {}

        record Sku(@JsonValue @Size(max = 5) String code) {}

        sealed interface Payment {}

        record Card() implements Payment {}

        class Item extends Priced<Integer> {
            Payment payment;
        }

        @Event(partOf = Item.class)
        record Changed(
                Pair<Money> cost,
                Map<Tier, Integer> stock,
                Sku sku,
                @NotBlank String name,
                @JsonAlias("sum") Long amount,

                @JsonProperty(required = true, defaultValue = "0")
                int count) {}

        @Event(partOf = Item.class, published = true)
        record Sold(@JsonAlias("sum") Long amount) {}

        @ProcessManager(correlate = "sku", name = "selling")
        class Sale {
            @Handle
            @Step(start = true)
            void on(Changed event) {}
        }
    }

    private static final Policy DEFAULTS = new Policy(Set.of(), 3, Optional::empty);
    private static final Ir HARBOUR = Domains.harbour();
    private static final String SHIP = "/clusters/com.example.harbour.Harbour.Ship";

    @Test
    void aClassThatMovedOrKeptItsStoredNameIsSafe() {
        assertThat(between(First.class, Moved.class))
                .extracting(Change::changeType)
                .containsOnly("element_moved");
    }

    static class Invoice extends AggregateRoot {
        String id;
    }

    interface OfOrders {
        @Event(partOf = Order.class)
        record Paid() {}
    }

    interface OfInvoices {
        @Event(partOf = Invoice.class, published = true)
        record Paid() {}
    }

    @Test
    void anEventThatMovesToAnotherStreamBreaksThoughItIsPublishedOnTheWay() {
        // The class keeps its name, and only its annotation changes.
        String moved = Domains.nestedIn(OfInvoices.class).canonicalText().replace("OfInvoices", "OfOrders");

        assertThat(IrDiff.between(
                        Domains.nestedIn(OfOrders.class), new Ir((ObjectNode) IrJson.MAPPER.readTree(moved)), DEFAULTS))
                .extracting(Change::changeType)
                .contains("stream_changed", "visibility_internal_to_public");
    }

    @Test
    void additionsAndRelaxationsAreSafe() {
        List<Change> changes = between(First.class, Grown.class);

        assertThat(changes)
                .noneMatch(Change::breaks)
                .extracting(Change::changeType)
                .contains(
                        "enum_value_added",
                        "required_field_made_optional",
                        "required_field_with_default_added",
                        "optional_field_added",
                        "element_added");
    }

    @Test
    void eachBreakIsNamedWithItsFix() {
        List<Change> changes = between(First.class, Broken.class);

        assertThat(breaks(changes))
                .containsExactlyInAnyOrder(
                        "field_removed count",
                        "field_type_changed total",
                        "enum_value_removed size",
                        "field_type_changed marks[]",
                        "optional_field_made_required note",
                        "length_tightened note",
                        "required_field_added gift",
                        "visibility_public_to_internal");
        assertThat(changes)
                .filteredOn(Change::breaks)
                .allMatch(change -> !change.fix().isBlank())
                .extracting(Change::message)
                .anyMatch(message -> message.contains("total of the event Placed changed its type from long to int"));
    }

    @Test
    void whatIsBehindAGenericAKeyAWrapperOrAProcessIsSeenToo() {
        List<Change> changes = between(Indirect.class, IndirectlyBroken.class);

        assertThat(breaks(changes))
                .containsExactlyInAnyOrder(
                        "field_type_changed cents",
                        "field_type_changed price",
                        "enum_value_removed stock[key]",
                        "length_tightened sku",
                        "constraint_added name",
                        "field_removed number",
                        "required_field_added count",
                        "field_renamed amount",
                        "storage_changed",
                        "storage_changed",
                        "storage_changed");
        assertThat(changes)
                .anyMatch(change -> !change.breaks()
                        && change.changeType().equals("field_renamed")
                        && change.elementFqn().endsWith("Changed"));
    }

    @Test
    void onlyAWholeChainOfUpcastersMakesANewVersionSafe() {
        ObjectNode withGap = Domains.json(Domains.nestedIn(Upcast.class));
        withGap.withArray("/upcasters/Placed").remove(1);

        assertThat(breaks(between(First.class, Bumped.class)))
                .contains("type_string_changed", "field_removed count", "field_type_changed total");
        assertThat(breaks(IrDiff.between(Domains.nestedIn(First.class), new Ir(withGap), DEFAULTS)))
                .contains("type_string_changed");
        assertThat(between(First.class, Upcast.class))
                .noneMatch(Change::breaks)
                .extracting(Change::mitigatedBy)
                .contains("upcaster Placed v1->v3");
        assertThat(breaks(between(Upcast.class, Bumped.class))).containsExactly("upcaster_removed", "upcaster_removed");
    }

    @Test
    void aValueObjectBreaksWhileAnyHolderIsNotUpcast() {
        Ir changed = edited(document -> {
            document.withObject(SHIP + "/value_objects/com.example.harbour.Harbour.Weight/fields")
                    .remove("tonnes");
            document.withObject(SHIP + "/value_objects/com.example.harbour.Harbour.Boxes/fields")
                    .remove("count");
            document.withObject(SHIP + "/events/com.example.harbour.Harbour.Docked")
                    .put("__type__", "FreeHarbour.Docked.v3")
                    .put("__version__", 3);
            document.withArray("/upcasters/Docked")
                    .addObject()
                    .put("from_version", 2)
                    .put("to_version", 3);
        });

        assertThat(breaks(IrDiff.between(HARBOUR, changed, DEFAULTS))).containsExactly("field_removed tonnes");
    }

    @ParameterizedTest
    @CsvSource({
        "3, , premature premature",
        "3, 1.4.9, premature premature",
        "3, 1.5.0-SNAPSHOT, expected premature",
        "0, 1.3, expected premature",
        "3, 1.10, expected premature",
        "3, v2, expected expected"
    })
    void aRemovalIsExpectedOnceItsDeprecationHasRunOut(int minVersions, String current, String ofFieldAndElement) {
        List<Change> removals = IrDiff.between(
                        Domains.nestedIn(Announced.class),
                        Domains.nestedIn(Removed.class),
                        new Policy(
                                Set.of(),
                                minVersions,
                                () -> Optional.ofNullable(current).flatMap(Version::parse)))
                .stream()
                .filter(change -> change.classification() != null)
                .sorted(Comparator.comparing(Change::changeType).reversed())
                .toList();

        assertThat(removals.stream()
                        .map(change -> change.classification().replace("_removal", ""))
                        .collect(Collectors.joining(" ")))
                .isEqualTo(ofFieldAndElement);
        assertThat(removals)
                .allMatch(change -> change.breaks() == change.classification().equals("premature_removal"));
    }

    @Test
    void anExcludedElementBreaksNothing() {
        Policy excluding = new Policy(Set.of(Broken.Placed.class.getCanonicalName()), 3, Optional::empty);

        assertThat(IrDiff.between(Domains.nestedIn(First.class), Domains.nestedIn(Broken.class), excluding))
                .isNotEmpty()
                .noneMatch(Change::breaks);
    }

    /** The checksum stays as it was, and must not be believed. A value that is missing removes the key. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /commands/Dock/fields/shipId | min_length | 2 | length_tightened
            /commands/Dock/fields/shipId | max_length | 9 | safe constraint_relaxed
            /commands/Dock/fields/shipId | patterns | ["[a-c]*"] | constraint_added
            /commands/Dock/fields/shipId | constraints | ["NotBlank", "Luhn"] | constraint_added
            /commands/Dock/fields/tugCount | renamed_from | | alias_removed
            /commands/Dock/fields/shipId | choices | ["a"] | enum_value_removed
            /commands/Dock/fields/shipId | description | "New" | safe field_changed
            /commands/Dock/fields/draught | max_value | 29.5 | range_tightened
            /commands/Dock/fields/draught | max_value_exclusive | true | range_tightened
            /commands/Dock/fields/draught | min_value_exclusive | | safe constraint_relaxed
            /commands/Dock/fields/tugCount | min_value | 0 | range_tightened
            /commands/Dock/fields/crew | content_type | "Integer" | field_type_changed
            /commands/Dock/fields/crew/items | max_length | 4 | length_tightened
            /commands/Dock | __type__ | "FreeHarbour.Moor.v1" | type_string_changed
            /commands | com.example.harbour.Harbour.Dock | | element_removed
            /events/Docked/fields/tug | target | "com.example.harbour.Harbour.Weight" | field_target_changed
            /events/Docked/fields/imo | written_as | "int" | field_type_changed
            /events/Docked/fields/due | format | "MM/dd/uuuu" | field_type_changed
            /events/Docked/fields/cargo/variants | bulk | | enum_value_removed
            /events/ShipFactEvent | published | true | safe visibility_internal_to_public
            /entities/Hold/fields | load | | field_removed
            /value_objects | com.example.harbour.Harbour.Tug | | element_removed
            /aggregate/options | stream_category | "free_harbour::boat" | storage_changed
            /aggregate/options | limit | 5 | safe element_changed
            /event_handlers/Customs/subscription | profile | "batch" | safe element_changed
            /event_handlers | com.example.harbour.Harbour.Customs | | safe element_removed
            """)
    void judgesAnEditOfTheFile(String place, String key, String value, String expected) {
        Ir changed = edited(document -> {
            ObjectNode holder =
                    (ObjectNode) document.at(SHIP + place.replaceFirst("/([A-Z])", "/com.example.harbour.Harbour.$1"));
            holder.remove(key);
            Optional.ofNullable(value).ifPresent(json -> holder.set(key, IrJson.MAPPER.readTree(json)));
        });

        assertThat(IrDiff.between(HARBOUR, changed, DEFAULTS))
                .extracting(change -> (change.breaks() ? "" : "safe ") + change.changeType())
                .containsExactly(expected);
    }

    @Property(seed = "6", tries = 50)
    void keysThatAreNotKnownChangeNothing(@ForAll long seed) {
        Random random = new Random(seed);
        Ir changed = edited(document -> Stream.of(
                        "ir_version",
                        "element_type",
                        "kind",
                        "schema_name",
                        "profile",
                        "correlate",
                        "aggregate",
                        "normalized_name",
                        "since",
                        "code")
                .flatMap(marker -> objectsWith(marker, document))
                .toList()
                .stream()
                .filter(node -> random.nextBoolean())
                .forEach(node -> node.putObject("from_the_future").put("n", random.nextInt())));

        assertThat(IrDiff.between(HARBOUR, changed, DEFAULTS)).isEmpty();
        assertThat(Workspace.isFresh(changed, HARBOUR)).isTrue();
    }

    @Test
    void aPythonServicesFilesAreComparedToo() {
        Ir ordering = IrFile.read(Domains.upstream("ordering-ir.json"));
        ObjectNode changed = Domains.json(ordering);
        changed.withObject("/clusters/ecommerce.ordering.Order/events/ecommerce.ordering.OrderCancelled/fields/reason")
                .put("required", true);

        assertThat(IrDiff.between(ordering, ordering, DEFAULTS)).isEmpty();
        assertThat(breaks(IrDiff.between(ordering, new Ir(changed), DEFAULTS)))
                .containsExactly("optional_field_made_required reason");
    }

    @Test
    void soAreFilesInPythonsSpelling() {
        Ir library = Domains.pythonStyle();
        ObjectNode changed = Domains.json(library);
        changed.withObject("/clusters/library.lending.Loan/events/library.lending.BookReturned/fields/remark")
                .put("required", true);

        assertThat(IrDiff.between(library, library, DEFAULTS)).isEmpty();
        assertThat(breaks(IrDiff.between(library, new Ir(changed), DEFAULTS)))
                .containsExactly("optional_field_made_required remark");
    }

    private static Stream<ObjectNode> objectsWith(String key, JsonNode node) {
        return Stream.concat(
                node instanceof ObjectNode object && object.has(key) ? Stream.of(object) : Stream.empty(),
                node.valueStream().flatMap(child -> objectsWith(key, child)));
    }

    private static Ir edited(Consumer<ObjectNode> edit) {
        ObjectNode document = Domains.json(HARBOUR);
        edit.accept(document);
        return new Ir(document);
    }

    private static List<Change> between(Class<?> before, Class<?> after) {
        return IrDiff.between(Domains.nestedIn(before), Domains.nestedIn(after), DEFAULTS);
    }

    private static List<String> breaks(List<Change> changes) {
        return changes.stream()
                .filter(Change::breaks)
                .map(change -> change.changeType() + (change.field() == null ? "" : " " + change.field()))
                .toList();
    }
}
