package io.protean.internal.support.logging;

import io.protean.internal.support.reflect.SnakeCase;
import io.protean.internal.support.structure.Shape;
import io.protean.internal.support.text.StorableText;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Turns any value into plain ones that are safe to log or to show. Logging belongs to the process, so its keys do too. */
public final class Redactor {
    public static final String MASK = "[REDACTED]";

    private static final String CUT = "[TRUNCATED]";
    private static final int MAX_DEPTH = 12;
    private static final int MAX_VALUES = 2000;
    private static final int LONGEST_KEY = 100;
    private static final int MAX_REMEMBERED_NAMES = 5000;

    private static final Set<String> KEYS = new CopyOnWriteArraySet<>(
            Set.of("password", "token", "secret", "apikey", "authorization", "cookie", "session", "csrf"));
    private static volatile Map<String, Boolean> verdicts = new ConcurrentHashMap<>();

    private final Set<String> furtherKeys;
    private int budget = MAX_VALUES;
    private boolean masked;
    private boolean allByField;

    private Redactor(Set<String> furtherKeys) {
        this.furtherKeys = furtherKeys;
    }

    /** A key can be added, and none can be taken away. */
    public static synchronized void addKeys(Collection<String> keys) {
        KEYS.addAll(
                keys.stream().map(Redactor::bare).filter(key -> !key.isEmpty()).toList());
        verdicts = new ConcurrentHashMap<>();
    }

    /** Returns null, text, a number, a boolean, or lists and maps of these. */
    public static @Nullable Object clean(String name, @Nullable Object value) {
        return new Redactor(Set.of()).named(name, value, 0);
    }

    /** As {@link #clean}, also masking what goes by one of these names, in any spelling. */
    public static @Nullable Object cleanHiding(Set<String> names, @Nullable Object value) {
        return new Redactor(names.stream().map(Redactor::bare).collect(Collectors.toSet())).plain(value, 0);
    }

    /** Whether a name is a key, or its last words are, as in {@code X-Api-Key} and {@code newPassword}. */
    static boolean isSecret(String name) {
        Map<String, Boolean> known = verdicts;
        Boolean verdict = known.get(name);
        if (verdict == null) {
            List<String> words = List.of(SnakeCase.of(name.substring(Math.max(0, name.length() - LONGEST_KEY)))
                    .split("[^\\p{L}\\p{N}]+", -1));
            verdict = IntStream.range(0, words.size())
                    .anyMatch(first -> KEYS.contains(String.join("", words.subList(first, words.size()))));
            if (known.size() < MAX_REMEMBERED_NAMES && name.length() < LONGEST_KEY) {
                known.put(name, verdict);
            }
        }
        return verdict;
    }

    private @Nullable Object named(String name, @Nullable Object value, int depth) {
        boolean secret =
                MASK.equals(value) || isSecret(name) || (!furtherKeys.isEmpty() && furtherKeys.contains(bare(name)));
        masked |= secret;
        return secret ? MASK : plain(value, depth);
    }

    private @Nullable Object plain(@Nullable Object value, int depth) {
        if (value == null
                || value instanceof Boolean
                || value instanceof Integer
                || value instanceof Long
                || value instanceof BigDecimal
                || (value instanceof Double number && Double.isFinite(number))) {
            return value;
        }
        if (value instanceof CharSequence text) {
            return StorableText.printable(text);
        }
        try {
            // What was not looked at may be a secret.
            masked |= depth >= MAX_DEPTH || budget <= 0;
            return depth >= MAX_DEPTH ? CUT : lookInto(value, depth + 1);
        } catch (RuntimeException | StackOverflowError | LinkageError unreadable) {
            // Such as a lazy collection with no session, or two toString methods that call each other. Logging must not
            // fail the work.
            return "[" + value.getClass().getSimpleName() + "]";
        }
    }

    private @Nullable Object lookInto(Object value, int depth) {
        if (value instanceof Optional<?> optional) {
            return plain(optional.orElse(null), depth);
        }
        if (value instanceof Map<?, ?> || value instanceof Map.Entry<?, ?>) {
            return entries(value instanceof Map<?, ?> map ? map.entrySet() : List.of((Map.Entry<?, ?>) value), depth);
        }
        if (value instanceof Collection<?> || value instanceof Object[]) {
            return elements(value instanceof Object[] array ? Arrays.asList(array) : (Collection<?>) value, depth);
        }
        if (value instanceof JsonNode json) {
            return plain(JsonMapper.shared().treeToValue(json, Object.class), depth);
        }
        if (value instanceof AtomicReference<?> reference) {
            return plain(reference.get(), depth);
        }
        if (!Shape.of(value.getClass()).isComposite()) {
            return StorableText.printable(value);
        }
        return allByField || value.getClass().isRecord() ? fields(value, depth) : byFieldIfItHoldsASecret(value, depth);
    }

    private Object entries(Collection<? extends Map.Entry<?, ?>> entries, int depth) {
        Map<String, @Nullable Object> copy = new LinkedHashMap<>();
        for (Map.Entry<?, ?> entry : entries) {
            if (--budget < 0) {
                copy.put(CUT, null);
                break;
            }
            copy.put(
                    String.valueOf(plain(entry.getKey(), depth)),
                    named(String.valueOf(entry.getKey()), entry.getValue(), depth));
        }
        return copy;
    }

    private Object elements(Collection<?> elements, int depth) {
        List<@Nullable Object> copy = new ArrayList<>();
        for (Object element : elements) {
            if (--budget < 0) {
                copy.add(CUT);
                break;
            }
            copy.add(plain(element, depth));
        }
        return copy;
    }

    private Object fields(Object holder, int depth) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        Shape.of(holder.getClass()).parts().stream()
                .filter(part -> !part.reference())
                .forEach(part -> values.put(part.name(), part.sensitive() ? MASK : part.valueIn(holder)));
        return entries(values.entrySet(), depth);
    }

    /** Any other object is left to its {@code toString}. */
    private Object byFieldIfItHoldsASecret(Object value, int depth) {
        Redactor trial = new Redactor(furtherKeys);
        trial.allByField = true;
        Object fields = trial.fields(value, depth);
        return trial.masked ? fields : StorableText.printable(value);
    }

    private static String bare(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }
}
