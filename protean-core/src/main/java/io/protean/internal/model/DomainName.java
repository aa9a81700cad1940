package io.protean.internal.model;

import io.protean.internal.support.reflect.SnakeCase;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A domain's name in the two spellings of the wire format, which Python services derive in the same way.
 *
 * @param normalized as in stream names: {@code my_shop}
 * @param camel as in type strings: {@code MyShop}
 */
public record DomainName(String normalized, String camel) {

    private static final Pattern CATEGORY = Pattern.compile("[\\p{Ll}\\p{Lo}0-9_]+");

    public static DomainName of(String name) {
        String ascii = Normalizer.normalize(name, Normalizer.Form.NFKD).replaceAll("[^\\p{ASCII}]", "");
        String normalized =
                ascii.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_]+", "_").replaceAll("^_+|_+$", "");
        String camel = Arrays.stream(SnakeCase.of(ascii).split("[^a-z0-9]+"))
                .filter(word -> !word.isEmpty())
                .map(word -> Character.toUpperCase(word.charAt(0)) + word.substring(1))
                .collect(Collectors.joining());
        return new DomainName(normalized, camel);
    }

    /** Whether a name can follow the domain's in the name of a stream. */
    public static boolean isCategory(String name) {
        return CATEGORY.matcher(name).matches();
    }

    public String category(String aggregate) {
        return normalized + "::" + aggregate;
    }

    /** The subscription that runs all asynchronous commands, whichever class handles them by then. */
    public String commandSubscription() {
        return normalized + ".commands";
    }

    /** A query is never stored, and so has no version. */
    public String typeOfQuery(Class<?> query) {
        return typePrefix() + query.getSimpleName();
    }

    /** What all of its type strings start with. */
    public String typePrefix() {
        return camel + ".";
    }

    String typeString(String message, int version) {
        return typePrefix() + message + ".v" + version;
    }
}
