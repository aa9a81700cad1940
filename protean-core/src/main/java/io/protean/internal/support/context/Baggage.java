package io.protean.internal.support.context;

import io.protean.exception.InvalidDataException;
import io.protean.internal.support.text.StorableText;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the application has attached to a message, and what passes on to all that the message causes.
 *
 * @param attributes unmodifiable, and sorted by name
 */
public record Baggage(@Nullable String tenant, Map<String, String> attributes) {

    public static final Baggage NONE = new Baggage(null, Map.of());

    public static final int MOST_ATTRIBUTES = 32;

    private static final int MAX_VALUE_LENGTH = 1024;

    /** Such a name is safe in a header, a log's field and a JSON key alike. */
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");

    public static boolean isValid(String name, String value) {
        return NAME.matcher(name).matches()
                && value.length() <= MAX_VALUE_LENGTH
                && StorableText.storable(value).equals(value);
    }

    public Baggage withTenant(@Nullable String other) {
        return Objects.equals(tenant, other) ? this : new Baggage(other, attributes);
    }

    /** Adds attributes, which replace those of the same name. */
    public Baggage with(Map<String, String> more) {
        if (more.isEmpty()) {
            return this;
        }
        Map<String, String> all = new TreeMap<>(attributes);
        more.forEach((name, value) -> all.put(checkedName(name, value), value));
        if (all.size() > MOST_ATTRIBUTES) {
            throw new InvalidDataException(
                    "A message may have " + MOST_ATTRIBUTES + " attributes, those that it inherits included,"
                            + " and this one has " + all.keySet() + ". Put data into the message itself.");
        }
        return new Baggage(tenant, Collections.unmodifiableMap(all));
    }

    /** Adds those attributes whose names are new. */
    public Baggage withAbsent(Map<String, String> more) {
        Map<String, String> absent = new HashMap<>(more);
        absent.keySet().removeAll(attributes.keySet());
        return with(absent);
    }

    /** An application may log a message's metadata, and a value may be a secret. */
    @Override
    public String toString() {
        return "tenant=" + tenant + ", attributes=" + attributes.keySet();
    }

    private static String checkedName(@Nullable String name, @Nullable String value) {
        if (name == null || value == null || !isValid(name, value)) {
            throw new InvalidDataException(
                    "The attribute '" + StorableText.printable(name) + "' cannot be stored. Give it a name of"
                            + " 1 to 64 letters, digits, dots, hyphens and underscores, and a text of at most "
                            + MAX_VALUE_LENGTH
                            + " characters with no control character.");
        }
        return name;
    }
}
