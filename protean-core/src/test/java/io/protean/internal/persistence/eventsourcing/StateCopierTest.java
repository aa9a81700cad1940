package io.protean.internal.persistence.eventsourcing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.protean.EventSourcedAggregate;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.JsonNodeFactory;

class StateCopierTest {
    static class Root extends EventSourcedAggregate {
        Object state;

        Root(Object state) {
            this.state = state;
        }

        class Inner {
            Root outer() {
                return Root.this;
            }
        }
    }

    static class Cell {
        static final Cell NONE = new Cell();

        Object content;
        transient int count;
    }

    static final class Wrapper {
        final Object content;

        Wrapper(Object content) {
            this.content = content;
        }
    }

    record Pair(int number, Object content) {}

    record Defensive(List<String> names) {
        Defensive {
            names = new ArrayList<>(names);
        }
    }

    static class OwnList extends ArrayList<String> {
        private static final long serialVersionUID = 1;
    }

    @Test
    void aRandomStateIsCopiedWithItsSharingAndCyclesAndNothingThatCanChangeIsShared() {
        for (int seed = 0; seed < 500; seed++) {
            Root original = new Root(null);
            original.state = randomValue(new Random(seed), 5, new ArrayList<>(List.of(original)));
            IdentityHashMap<Object, Integer> inOriginal = new IdentityHashMap<>();
            IdentityHashMap<Object, Integer> inCopy = new IdentityHashMap<>();
            String before = describe(original, inOriginal);

            assertThat(describe(copyOf(original), inCopy)).as("seed %d", seed).isEqualTo(before);
            assertThat(inCopy.keySet().stream().filter(inOriginal::containsKey).count())
                    .as("seed %d", seed)
                    .isZero();
            assertThat(describe(original, new IdentityHashMap<>())).isEqualTo(before);
        }
    }

    @Test
    void containersKeepTheirOrders() {
        Map<String, Integer> byAccess = new LinkedHashMap<>(4, 1, true);
        byAccess.put("a", 1);
        byAccess.put("b", 2);
        Set<String> byLength = new TreeSet<>((one, other) -> other.length() - one.length());
        byLength.add("a");

        Map<String, Integer> map = copyOfState(byAccess);
        Set<String> set = copyOfState(byLength);
        set.add("bb");

        assertThat(map.get("a")).isOne();
        assertThat(map.keySet()).containsExactly("b", "a");
        assertThat(byAccess.keySet()).containsExactly("a", "b");
        assertThat(set).containsExactly("bb", "a");
        assertThat(copyOfState(EnumSet.of(DayOfWeek.FRIDAY))).containsExactly(DayOfWeek.FRIDAY);
    }

    @Test
    void constantsKeepTheirIdentityAndAnInnerObjectGetsTheNewOuterOne() {
        Wrapper immutable = new Wrapper(List.of("a"));
        Root original = new Root(null);
        original.state = original.new Inner();

        Root copy = copyOf(original);

        assertThat(((Root.Inner) copy.state).outer()).isSameAs(copy);
        assertThat(copyOfState(Cell.NONE)).isSameAs(Cell.NONE);
        assertThat(copyOfState(immutable)).isSameAs(immutable);
    }

    @Test
    void whatWouldNotBeExactIsRefusedWithTheCause() {
        int[] captured = {1};
        List<String> key = new ArrayList<>();
        Set<Object> withChangedKey = new HashSet<>(Set.of(key));
        key.add("changed");
        Object chain = null;
        for (int link = 0; link < 100_000; link++) {
            chain = new Wrapper(chain);
        }

        assertRefused(new Random(), "Random");
        assertRefused(Collections.unmodifiableList(new ArrayList<>()), "Unmodifiable");
        assertRefused(new ArrayList<>(List.of(1)).subList(0, 1), "SubList");
        assertRefused(new OwnList(), "OwnList");
        assertRefused((IntSupplier) () -> captured[0], "Lambda");
        assertRefused(new TreeSet<>(Comparator.comparing(String::length)), "Comparator");
        assertRefused(JsonNodeFactory.instance.objectNode(), "cannot be copied exactly");
        assertRefused(new Defensive(List.of()), "replaces its names");
        assertRefused(withChangedKey, "Use immutable keys");
        assertRefused(chain, "nested more than");
        assertRefused(new Pair(1, "x".repeat(600_000)), "more than 1024 kB");
    }

    private static void assertRefused(Object state, String cause) {
        assertThatThrownBy(() -> copyOfState(state))
                .isInstanceOf(StateCopier.Refusal.class)
                .hasMessageContaining(cause);
    }

    private static Root copyOf(Root original) {
        return (Root) StateCopier.copy(original, 1 << 20).root();
    }

    @SuppressWarnings("unchecked")
    private static <T> T copyOfState(T state) {
        return (T) copyOf(new Root(state)).state;
    }

    /** Any object that has been made so far may turn up again, also inside itself. */
    private static Object randomValue(Random random, int depth, List<Object> made) {
        int kind = random.nextInt(depth == 0 ? 4 : 17);
        List<Object> parts = new ArrayList<>();
        Runnable makeParts = () -> {
            for (int part = random.nextInt(4); part >= 0; part--) {
                parts.add(randomValue(random, depth - 1, made));
            }
        };
        if (kind < 4) {
            return List.of(
                            "text " + random.nextInt(),
                            BigDecimal.valueOf(random.nextLong(), 3),
                            Instant.ofEpochSecond(random.nextInt(), 1),
                            made.get(random.nextInt(made.size())))
                    .get(kind);
        }
        if (kind < 6) {
            Cell cell = new Cell();
            made.add(cell);
            cell.count = random.nextInt();
            cell.content = randomValue(random, depth - 1, made);
            return cell;
        }
        if (kind < 8) {
            Collection<Object> elements = kind == 6 ? new ArrayList<>() : new ArrayDeque<>();
            made.add(elements);
            makeParts.run();
            elements.addAll(parts);
            return elements;
        }
        if (kind < 10) {
            Map<DayOfWeek, Object> map = List.<Map<DayOfWeek, Object>>of(
                            new HashMap<>(),
                            new LinkedHashMap<>(),
                            new TreeMap<>(Comparator.reverseOrder()),
                            new EnumMap<>(DayOfWeek.class))
                    .get(random.nextInt(4));
            made.add(map);
            makeParts.run();
            parts.forEach(part -> map.put(DayOfWeek.of(1 + random.nextInt(7)), part));
            return map;
        }
        makeParts.run();
        Object value = switch (kind) {
            case 10 -> parts.toArray();
            case 11 ->
                random.nextBoolean()
                        ? List.copyOf(parts)
                        : Stream.concat(parts.stream(), Stream.of((Object) null))
                                .toList();
            case 12 -> Optional.of(parts.get(0));
            case 13 -> new Pair(random.nextInt(), parts.get(0));
            case 14 -> new Wrapper(parts.get(0));
            case 15 -> Map.of("key", parts.get(0));
            default -> new LinkedHashSet<>(List.of(new Wrapper(parts.get(0)), new Cell(), "last"));
        };
        made.add(value);
        return value;
    }

    /** Spells out classes, values and order, and numbers each object that can change. */
    private static String describe(Object value, IdentityHashMap<Object, Integer> changeable) {
        if (value == null) {
            return "null";
        }
        String name = value.getClass().getName();
        boolean canChange = value instanceof Root
                || value instanceof Cell
                || value instanceof Object[]
                || ((value instanceof Collection || value instanceof Map) && !name.contains("Immutable"));
        Integer number = canChange ? changeable.putIfAbsent(value, changeable.size()) : null;
        if (number != null) {
            return "#" + number;
        }
        List<Object> parts = new ArrayList<>();
        if (value instanceof Root root) {
            parts.add(root.state);
        } else if (value instanceof Cell cell) {
            Collections.addAll(parts, cell.count, cell.content);
        } else if (value instanceof Wrapper wrapper) {
            parts.add(wrapper.content);
        } else if (value instanceof Pair pair) {
            Collections.addAll(parts, pair.number(), pair.content());
        } else if (value instanceof Optional<?> optional) {
            parts.add(optional.orElseThrow());
        } else if (value instanceof Object[] array) {
            parts.addAll(Arrays.asList(array));
        } else if (value instanceof Collection<?> elements) {
            parts.addAll(elements);
        } else if (value instanceof Map<?, ?> map) {
            map.forEach((key, element) -> Collections.addAll(parts, key, element));
        } else {
            return name + " " + value;
        }
        return name + parts.stream().map(part -> describe(part, changeable)).toList();
    }
}
