package io.protean.internal.erasure.marks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import io.protean.AggregateRoot;
import io.protean.Erasure;
import io.protean.EventSourcedAggregate;
import io.protean.annotation.Aggregate;
import io.protean.annotation.Command;
import io.protean.annotation.Event;
import io.protean.annotation.PersonalData;
import io.protean.annotation.Sensitive;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.Problems;
import io.protean.internal.model.message.ExactTree;
import io.protean.internal.model.message.MessageMappers;
import io.protean.memory.MemoryDomain;
import jakarta.persistence.Id;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.annotation.JsonSerialize;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.ser.std.ToStringSerializer;

class MarksTest {

    private static final JsonMapper MAPPER = MessageMappers.standard();
    private static final Map<Class<?>, MarkedType> MARKED = new ConcurrentHashMap<>();

    static class Person extends AggregateRoot {
        @Id
        String id;
    }

    enum Gender {
        FEMALE,
        MALE
    }

    enum Diet {
        VEGAN,
        ERASED
    }

    record Email(@JsonValue String address) {
        @JsonCreator
        Email {}
    }

    record Phone(@PersonalData @JsonValue String digits) {
        @JsonCreator
        Phone {}
    }

    record Place(String street, int floor, List<String> notes) {}

    @Event(partOf = Person.class)
    record Everything(
            @PersonalData String text,
            @PersonalData String absent,
            @PersonalData int count,
            @PersonalData Double weight,
            @PersonalData BigDecimal salary,
            @PersonalData boolean flag,
            @PersonalData UUID key,
            @PersonalData Instant seen,

            @PersonalData @JsonFormat(pattern = "dd.MM.yyyy")
            LocalDate born,

            @PersonalData Gender gender,
            @PersonalData Diet diet,
            @PersonalData URI homepage,
            @PersonalData Optional<String> nickname,
            @PersonalData Set<String> tags,
            @PersonalData Map<String, Integer> scores,
            @PersonalData Place place,
            @PersonalData Email email,
            @PersonalData Object anything,
            List<Phone> phones,
            String kept) {}

    @Test
    void eachTypeBecomesWhatTheAnnotationSays() {
        Everything full = new Everything(
                "x",
                null,
                5,
                70.5,
                new BigDecimal("1.50"),
                true,
                UUID.randomUUID(),
                Instant.now(),
                LocalDate.of(1990, 5, 17),
                Gender.FEMALE,
                Diet.VEGAN,
                URI.create("https://example.com/x"),
                Optional.of("x"),
                Set.of("x"),
                Map.of("x", 1),
                new Place("x", 3, List.of("x")),
                new Email("x"),
                Map.of("x", "x"),
                List.of(new Phone("1"), new Phone("2")),
                "kept");
        String mask = Erasure.ERASED;

        assertThat(erased(full, "owner"))
                .isEqualTo(new Everything(
                        mask,
                        null,
                        0,
                        0d,
                        BigDecimal.ZERO,
                        false,
                        new UUID(0, 0),
                        Instant.EPOCH,
                        LocalDate.EPOCH,
                        null,
                        Diet.ERASED,
                        null,
                        Optional.of(mask),
                        Set.of(),
                        Map.of(),
                        new Place(mask, 0, List.of()),
                        new Email(mask),
                        null,
                        List.of(new Phone(mask), new Phone(mask)),
                        "kept"));
        assertThat(erased(full, "somebody else")).isEqualTo(full);
    }

    sealed interface Contact {}

    record Private(@PersonalData String value) implements Contact {}

    record Office(String value) implements Contact {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
    @JsonSubTypes({@JsonSubTypes.Type(Card.class), @JsonSubTypes.Type(Voucher.class)})
    interface Payment {}

    record Card(@PersonalData String code) implements Payment {}

    record Voucher(String code) implements Payment {}

    record Name(@PersonalData String first) {}

    record Box<T>(T content) {}

    static final class Bean {
        private final String secret;
        private final String open;

        @JsonCreator
        Bean(@JsonProperty("secret") String secret, @JsonProperty("open") String open) {
            this.secret = secret;
            this.open = open;
        }

        @PersonalData
        public String getSecret() {
            return secret;
        }

        public String getOpen() {
            return open;
        }
    }

    @Event(partOf = Person.class)
    record Shapes(
            List<Contact> contacts,
            Map<String, Payment> payments,
            @JsonUnwrapped(prefix = "own_") Name name,
            Box<Name> box,
            @PersonalData Contact whole,

            @PersonalData @JsonProperty("mail") @JsonAlias("old")
            String renamed,

            Bean bean) {}

    @Test
    void aMarkIsFoundWhereverJacksonPutsItsValue() {
        Shapes shapes = new Shapes(
                List.of(new Private("secret!"), new Office("open")),
                new TreeMap<>(Map.of("a", new Card("secret!"), "b", new Voucher("open"))),
                new Name("secret!"),
                new Box<>(new Name("secret!")),
                new Office("secret!"),
                "secret!",
                new Bean("secret!", "open"));
        String json = MAPPER.writeValueAsString(shapes);

        for (String stored :
                List.of(json, json.replace("\"mail\"", "\"old\""), json.replace("own_first", "ownFirst"))) {
            assertThat(erase(Shapes.class, stored, "owner")).isEqualTo(stored.replace("secret!", Erasure.ERASED));
        }
    }

    record Key(String country, int number) {}

    record Node(
            String id,
            @PersonalData(subject = "id") String own,
            @PersonalData(subject = "payer.id") String payers,
            @PersonalData String owners,
            double score,
            List<Node> children) {}

    record Payer(String id) {}

    @Event(partOf = Person.class)
    record Tree(
            Payer payer,
            Key key,
            @PersonalData(subject = "key") String keys,
            Node root) {}

    @Test
    void whateverTheTreeOnlyTheSubjectsValuesChangeAndOnlyOnce() {
        Random random = new Random(23);
        for (int trial = 0; trial < 200; trial++) {
            String payer = "p" + random.nextInt(4);
            String json = MAPPER.writeValueAsString(
                    new Tree(new Payer(payer), new Key("CH", 7), "<CH/7>", node(random, payer, 3)));
            String subject = List.of("p0", "p1", "owner", "CH/7").get(random.nextInt(4));

            String erased = erase(Tree.class, json, subject);

            assertThat(erased).isEqualTo(json.replace("<" + subject + ">", Erasure.ERASED));
            assertThat(erase(Tree.class, erased, subject)).isEqualTo(erased);
        }
    }

    private static Node node(Random random, String payer, int depth) {
        String id = "p" + random.nextInt(4);
        double score = List.of(-0.0, 1e-30, 1e21, random.nextDouble()).get(random.nextInt(4));
        return new Node(
                id,
                "<" + id + ">",
                "<" + payer + ">",
                "<owner>",
                score,
                Stream.generate(() -> node(random, payer, depth - 1))
                        .limit(random.nextInt(depth + 1))
                        .toList());
    }

    record CheckedEmail(String address) {
        CheckedEmail {
            if (!address.contains("@")) {
                throw new IllegalArgumentException("No address");
            }
        }
    }

    @Event(partOf = Person.class)
    record OfCheckedValue(@PersonalData CheckedEmail email) {}

    @Event(partOf = Person.class)
    record OfCheckingHolder(int age, @PersonalData String email) {
        OfCheckingHolder {
            if (age < 1 || !email.contains("@")) {
                throw new IllegalArgumentException("No address");
            }
        }
    }

    @Event(partOf = Person.class)
    record OfRequiredEnum(@PersonalData Gender gender) {
        OfRequiredEnum {
            Objects.requireNonNull(gender, "No gender");
        }
    }

    @Event(partOf = Person.class)
    record OfUnknownSubject(
            String buyerId,
            @PersonalData(subject = "byerId") String name) {}

    @Event(partOf = Person.class)
    record OfOwnSerializer(
            @JsonSerialize(using = ToStringSerializer.class) Node node) {}

    @Event(partOf = Person.class)
    record OfKeys(Map<Phone, String> names) {}

    @Command(partOf = Person.class)
    record OfSensitiveSubject(
            @Sensitive String number,
            @PersonalData(subject = "number") String name) {}

    static class OfMarkedId extends AggregateRoot {
        @Id
        @PersonalData
        String email;
    }

    static class OfUnmarkedEvents extends EventSourcedAggregate {
        String id;

        @PersonalData
        String email;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            OfCheckedValue     | OfCheckedValue.email could not be read back
            OfCheckingHolder   | OfCheckingHolder.email could not be read back
            OfRequiredEnum     | No gender
            OfUnknownSubject   | the nearest is buyerId
            OfOwnSerializer    | Mark the component that holds it
            OfKeys             | Mark the component that holds it
            OfSensitiveSubject | is @Sensitive
            OfUnmarkedEvents   | Mark the components of its events
            OfMarkedId         | is never erased
            """)
    void aMarkThatCouldNotBeKeptIsRefused(String element, String reason) throws ClassNotFoundException {
        DomainModel model = modelOf(Class.forName(MarksTest.class.getName() + "$" + element));

        assertThatThrownBy(() -> MarkCheck.run(model, MAPPER, false)).hasMessageContaining(reason);
    }

    @Event(partOf = Person.class)
    record Tolerant(
            CheckedEmail office,
            @PersonalData String name,
            @PersonalData String email) {
        Tolerant {
            if (name.isBlank() || !(email.contains("@") || email.equals(Erasure.ERASED))) {
                throw new IllegalArgumentException("No address");
            }
        }
    }

    @Test
    void aConstructorThatAcceptsErasedValuesMayRefuseOthers() {
        Tolerant event = new Tolerant(new CheckedEmail("a@b"), "Ann", "ann@b");

        assertThat(erased(event, "owner")).isEqualTo(new Tolerant(event.office(), Erasure.ERASED, Erasure.ERASED));
    }

    static class Change<T> {
        private final T value;

        Change(T value) {
            this.value = value;
        }
    }

    @Event(partOf = Person.class)
    static final class Renamed extends Change<Name> {
        Renamed(Name name) {
            super(name);
        }
    }

    @Aggregate(factEvents = true)
    static class Lodger extends AggregateRoot {
        @Id
        String id;

        String phone;

        @PersonalData
        String getPhone() {
            return phone;
        }
    }

    @Test
    void aMarkIsFoundThroughASuperclassTypeArgumentAndOnTheGetterOfAFactsField() {
        assertThat(erase(Renamed.class, "{\"value\":{\"first\":\"Ann\"}}", "owner"))
                .contains(Erasure.ERASED);
        assertThat(Marks.of(modelOf(Lodger.class), MAPPER).names()).containsExactly("Lodger.phone");
    }

    @Test
    void typesThatAllHoldEachOtherAreGoneThroughInFewSteps() {
        Layout.Variants any = new Layout.Variants(JsonTypeInfo.As.PROPERTY, "type", new HashMap<>());
        Layout marked = new Layout.Marked("text", "", new Layout.Value(null, null, null), null);
        for (int variant = 0; variant < 20; variant++) {
            Layout.Members object = new Layout.Members(null);
            object.list.add(new Layout.Member("inner", List.of("inner"), any, false));
            object.list.add(new Layout.Member("text", List.of("text"), marked, false));
            any.byId().put("v" + variant, object);
        }

        assertThat(new MarkedType(any, MAPPER.constructType(Object.class), null).places())
                .hasSizeBetween(20, 20 * 20);
    }

    @Test
    void theIrHasTheMark() {
        try (MemoryDomain domain =
                MemoryDomain.named("test").register(Tree.class).build()) {
            JsonNode ir = MAPPER.readTree(domain.toIr());

            assertThat(ir.findValues("keys").get(0).get("personal_data_subject").asString())
                    .isEqualTo("key");
            assertThat(ir.findValues("owners").get(0).get("personal_data").asBoolean())
                    .isTrue();
            assertThat(ir.findValues("score").get(0).has("personal_data")).isFalse();
        }
    }

    private static Object erased(Object event, String subject) {
        return MAPPER.readValue(erase(event.getClass(), MAPPER.writeValueAsString(event), subject), event.getClass());
    }

    /** The aggregate's id is "owner". */
    private static String erase(Class<?> event, String json, String subject) {
        DomainModel model = modelOf(event);
        MarkedType type = MARKED.computeIfAbsent(event, first -> {
            MarkCheck.run(model, MAPPER, false);
            return Marks.of(model, MAPPER)
                    .messages()
                    .get(model.messages().get(event).name());
        });
        JsonNode erased = type.erase(
                ExactTree.read(MAPPER, json.getBytes(UTF_8)), subject::equals, () -> subject.equals("owner"));
        return new String(ExactTree.write(MAPPER, erased), UTF_8);
    }

    private static DomainModel modelOf(Class<?> element) {
        return DomainModel.read("test", List.of(element), new Problems());
    }
}
