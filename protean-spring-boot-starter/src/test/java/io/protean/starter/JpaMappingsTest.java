package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.pantry.PantryApplication;
import com.example.pantry.PantryApplication.Item;
import com.example.pantry.PantryApplication.Jar;
import com.example.pantry.PantryApplication.Lid;
import com.example.pantry.PantryApplication.Product;
import com.example.pantry.PantryApplication.Shelf;
import com.example.pantry.PantryApplication.Stocktake;
import io.protean.DomainRepository;
import io.protean.exception.ExpectedVersionException;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;
import tools.jackson.databind.json.JsonMapper;

/** What is added is what is stored, whatever the mapping, and whatever Hibernate has done to the objects before. */
@Servers.Needed
class JpaMappingsTest {
    private static final int PRODUCTS = 3;
    private static final int ROUNDS = 12;

    private static App app;
    private static EntityManager entities;

    private final DomainRepository<Shelf> shelves = app.repository(Shelf.class);
    private final DomainRepository<Stocktake> stocktakes = app.repository(Stocktake.class);
    private final Random random = new Random(1);

    @BeforeAll
    static void start() {
        app = App.start(
                List.of(PantryApplication.class),
                Servers.shared().postgres.newDatabase(),
                "spring.flyway.enabled=false",
                "spring.jpa.hibernate.ddl-auto=create");
        entities = SharedEntityManagerCreator.createSharedEntityManager(app.bean(EntityManagerFactory.class));
        app.transactional(
                () -> IntStream.range(0, PRODUCTS).mapToObj(Product::of).forEach(entities::persist));
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aNewAggregateIsStoredWholeAfterARollback(boolean byTheEntityManager) {
        Consumer<Shelf> store = byTheEntityManager ? entities::persist : shelves::add;
        for (int round = 0; round < ROUNDS; round++) {
            Shelf shelf = edited(new Shelf(), 8);
            rolledBack(() -> {
                store.accept(shelf);
                return edited(shelf, 2);
            });

            app.transactional(() -> store.accept(shelf));

            assertStored(shelf);
        }
    }

    @Test
    void anAggregateThatWasChangedInATransactionIsStoredWholeAfterItsRollback() {
        Shelf first = new Shelf();
        shelves.add(first);
        for (int round = 0; round < ROUNDS; round++) {
            Shelf shelf = rolledBack(() -> edited(shelves.get(first.id), 6));

            shelves.add(shelf);

            assertStored(shelf);
        }
    }

    @Test
    void aNewChildIsStoredWholeByTheTransactionAfterOneThatRolledBack() {
        Shelf shelf = new Shelf();
        shelves.add(shelf);
        Jar jar = new Jar();
        jar.labels.put("jam", 1);
        jar.lids.add(new Lid());
        rolledBack(() -> shelves.get(shelf.id).jars.add(jar));

        app.transactional(() -> shelves.get(shelf.id).jars.add(jar));

        shelf.jars.add(jar);
        assertStored(shelf);
    }

    @Test
    void aCopyCanBeEditedAndAddedAgainAndAgain() {
        Shelf shelf = new Shelf();
        shelves.add(shelf);
        for (int round = 0; round < 3 * ROUNDS; round++) {
            if (random.nextBoolean()) {
                rolledBack(() -> {
                    shelves.add(edited(shelf, 2));
                    return shelf;
                });
            }

            shelves.add(edited(shelf, 2));

            assertStored(shelf);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theVersionMovesIfAndOnlyIfTheContentHasChanged(boolean detached) {
        Shelf first = new Shelf();
        shelves.add(first);
        for (int round = 0; round < 5 * ROUNDS; round++) {
            Shelf before = shelves.get(first.id);

            if (detached) {
                shelves.add(edited(shelves.get(first.id), 1));
            } else {
                app.transactional(() -> edited(shelves.get(first.id), 1));
            }

            Shelf after = shelves.get(first.id);
            assertThat(after.getVersion() - before.getVersion())
                    .as("from %s to %s", contentOf(before), contentOf(after))
                    .isEqualTo(contentOf(after).equals(contentOf(before)) ? 0 : 1);
        }
    }

    @Test
    void aCopyThatIsAddedAgainUnchangedKeepsItsVersion() {
        Shelf first = new Shelf();
        shelves.add(first);
        Shelf shelf = shelves.get(first.id);
        shelf.tags.add("top");

        shelves.add(shelf);
        shelves.add(shelf);

        assertThat(shelves.get(shelf.id).getVersion()).isOne();
    }

    @Test
    void aChildFromATransactionThatRolledBackIsStoredWholeWhenItsManagedRootIsMerged() {
        Shelf first = new Shelf();
        shelves.add(first);
        Jar jar = rolledBack(() -> {
            Jar changed = shelves.get(first.id).jars.get(0);
            changed.notes.add("sticky");
            return changed;
        });

        app.transactional(() -> {
            Shelf shelf = shelves.get(first.id);
            shelf.jars.set(0, jar);
            entities.merge(shelf);
        });

        assertThat(shelves.get(first.id).jars.get(0).notes).containsExactly("sticky");
    }

    static Stream<Named<Consumer<Jar>>> changesThatSnapshotsOverlook() {
        return Stream.of(
                Named.of("the order of a plain list", jar -> Collections.reverse(jar.notes)),
                Named.of("a null in the place of an entry", jar -> {
                    jar.labels.clear();
                    jar.labels.put("blank", null);
                }));
    }

    @ParameterizedTest
    @MethodSource("changesThatSnapshotsOverlook")
    void aCopyIsWrittenAfterAChangeTo(Consumer<Jar> change) {
        Shelf first = new Shelf();
        first.jars.get(0).notes.addAll(List.of("a", "b"));
        first.jars.get(0).labels.put("jam", 1);
        shelves.add(first);
        Shelf copy = shelves.get(first.id);

        change.accept(copy.jars.get(0));
        shelves.add(copy);

        assertThat(shelves.get(first.id).getVersion()).isOne();
    }

    @Test
    void aCopyWhoseCollectionsWereNeverLoadedCanBeAdded() {
        Shelf first = new Shelf();
        shelves.add(first);
        Shelf lazy = rolledBack(() -> {
            Shelf shelf = entities.find(Shelf.class, first.id);
            assertThat(shelf.tags).isEmpty();
            return shelf;
        });

        lazy.tags.add("top");
        shelves.add(lazy);

        assertThat(shelves.get(first.id).tags).containsExactly("top");
    }

    @Test
    void aChangeToAnEntityThatIsOnlyReferredToIsNoChangeToTheAggregate() {
        Shelf shelf = new Shelf();
        shelf.amounts.put(Product.of(0), 1);
        shelf.items.add(new Item(Product.of(0), 1));
        shelves.add(shelf);

        app.transactional(() -> {
            shelves.get(shelf.id);
            entities.find(Product.class, 0).aliases.add("flour");
        });

        assertThat(shelves.get(shelf.id).getVersion()).isZero();
    }

    @Test
    void anEntityThatIsOnlyReferredToIsNoChildInTheIr() {
        assertThat(JsonMapper.shared()
                        .readTree(app.domain().toIr())
                        .findValue("entities")
                        .valueStream())
                .extracting(entity -> entity.get("name").asString())
                .containsExactlyInAnyOrder("Jar", "Lid");
    }

    @Test
    void aProjectionWithAReferenceAndASortedListCanBeAddedAgainAndAgain() {
        Stocktake first = storedStocktake();
        first.count++;
        stocktakes.add(first);

        Stocktake copy = stocktakes.get(first.id);
        for (String name : List.of("d", "c", "e")) {
            copy.names.add(name);
            stocktakes.add(copy);
        }

        assertThat(stocktakes.get(first.id).names).containsExactly("a", "b", "c", "d", "e");
    }

    static Stream<Named<Consumer<Stocktake>>> othersChanges() {
        return Stream.of(
                Named.of("a reference", stocktake -> stocktake.scarcest = Product.of(1)),
                Named.of("an order that is stored", stocktake -> Collections.reverse(stocktake.ranking)),
                Named.of("the order of a plain list", stocktake -> Collections.reverse(stocktake.aisles)),
                Named.of("a repeated element", stocktake -> stocktake.names.add("a")));
    }

    @ParameterizedTest
    @MethodSource("othersChanges")
    void aCopyOfAProjectionIsStaleAfterAChangeTo(Consumer<Stocktake> change) {
        Stocktake stale = stocktakes.get(storedStocktake().id);
        app.transactional(() -> change.accept(stocktakes.get(stale.id)));

        assertThatThrownBy(() -> stocktakes.add(stale)).isInstanceOf(ExpectedVersionException.class);
    }

    /** Nothing checks those for staleness, so overwriting whole collections would lose what Hibernate keeps. */
    @Test
    void theApplicationsOwnMergesOfAProjectionKeepEachOthersElements() {
        UUID id = storedStocktake().id;
        // What a read-only transaction has loaded has no snapshot to go by.
        Stocktake one = rolledBack(() -> stocktakes.get(id));
        Stocktake other = rolledBack(() -> stocktakes.get(id));
        one.tags.add("one");
        other.tags.add("other");

        app.transactional(() -> entities.merge(one));
        app.transactional(() -> entities.merge(other));

        assertThat(stocktakes.get(one.id).tags).containsExactlyInAnyOrder("one", "other");
    }

    private Stocktake storedStocktake() {
        Stocktake stocktake = new Stocktake();
        stocktake.scarcest = Product.of(0);
        stocktake.names.addAll(List.of("b", "a"));
        stocktake.ranking.addAll(List.of("b", "a"));
        stocktake.aisles.addAll(List.of("b", "a"));
        rolledBack(() -> {
            stocktakes.add(stocktake);
            return stocktake;
        });
        stocktakes.add(stocktake);
        return stocktake;
    }

    /** Has Hibernate write all that the work did, and then rolls that back. */
    private static <T> T rolledBack(Supplier<T> work) {
        return new TransactionTemplate(app.bean(PlatformTransactionManager.class)).execute(status -> {
            T result = work.get();
            entities.flush();
            status.setRollbackOnly();
            return result;
        });
    }

    private Shelf edited(Shelf shelf, int edits) {
        for (int edit = 0; edit < edits; edit++) {
            Jar jar = shelf.jars.get(random.nextInt(shelf.jars.size()));
            Product product = Product.of(random.nextInt(PRODUCTS));
            String word = "word " + product.getId();
            List<Runnable> choices = List.of(
                    () -> shelf.tags.add(word),
                    () -> shelf.tags.remove(word),
                    () -> shelf.steps.add(0, word),
                    () -> shelf.steps.remove(word),
                    () -> shelf.amounts.merge(product, 1, Integer::sum),
                    () -> shelf.amounts.remove(product),
                    () -> shelf.items.add(new Item(product, 1)),
                    () -> shelf.items.remove(new Item(product, 1)),
                    () -> shelf.jars.add(new Jar()),
                    () -> shelf.jars.remove(shelf.jars.size() > 1 ? jar : null),
                    () -> jar.level++,
                    () -> jar.labels.merge(word, 1, Integer::sum),
                    () -> jar.contents.put("slot " + jar.contents.size(), product),
                    () -> jar.contents.clear(),
                    () -> jar.lids.add(new Lid()),
                    () -> jar.lids.clear());
            choices.get(random.nextInt(choices.size())).run();
        }
        return shelf;
    }

    private void assertStored(Shelf shelf) {
        assertThat(contentOf(shelves.get(shelf.id))).isEqualTo(contentOf(shelf));
    }

    private static List<Object> contentOf(Shelf shelf) {
        return List.of(
                sorted(shelf.tags.stream()),
                List.copyOf(shelf.steps),
                sorted(shelf.amounts.entrySet().stream()
                        .map(entry -> entry.getKey().getId() + "=" + entry.getValue())),
                sorted(shelf.items.stream().map(item -> item.product().getId())),
                sorted(shelf.jars.stream().map(JpaMappingsTest::contentOf)));
    }

    private static List<Object> contentOf(Jar jar) {
        return List.of(
                jar.id,
                jar.level,
                new TreeMap<>(jar.labels),
                sorted(jar.contents.entrySet().stream()
                        .map(entry -> entry.getKey() + "=" + entry.getValue().getId())),
                jar.lids.size());
    }

    private static List<String> sorted(Stream<?> elements) {
        return elements.map(String::valueOf).sorted().toList();
    }
}
