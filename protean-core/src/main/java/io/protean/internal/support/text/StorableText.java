package io.protean.internal.support.text;

import io.protean.exception.InvalidDataException;
import io.protean.internal.support.reflect.Causes;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** PostgreSQL refuses the NUL character, and its driver silently turns half a surrogate pair into a question mark. */
public final class StorableText {

    private static final int LINE_SEPARATOR = 0x2028;
    private static final int PARAGRAPH_SEPARATOR = 0x2029;

    private StorableText() {}

    public static void check(String field, @Nullable Object value) {
        int unstorable = firstUnstorableIn(value);
        if (unstorable >= 0) {
            throw refusal(field, unstorable);
        }
    }

    /** For a field whose name takes work to spell. */
    public static void check(Supplier<String> field, Object value) {
        int unstorable = firstUnstorableIn(value);
        if (unstorable >= 0) {
            throw refusal(field.get(), unstorable);
        }
    }

    /** Makes any text safe for a log line, a terminal or a text column, by spelling out control characters. */
    public static String printable(@Nullable Object value) {
        String text = value instanceof Throwable failure ? Causes.textOf(failure) : String.valueOf(value);
        return escape(text, character -> isControl(character) || misleadsReaders(character));
    }

    /** As {@link #printable}, for a value that is passed on or compared, and so keeps its marks of direction. */
    public static String storable(String text) {
        return escape(text, StorableText::isControl);
    }

    /** Spells out, in the way of JSON, what a JSON writer leaves as it is and a reader must not be shown. */
    public static String printableJson(String json) {
        return escape(json, StorableText::misleadsReaders);
    }

    private static String escape(String text, IntPredicate unwanted) {
        if (isPlain(text)) {
            return text;
        }
        StringBuilder escaped = new StringBuilder(text.length());
        text.codePoints().forEach(character -> {
            if (unwanted.test(character)) {
                escaped.append(String.format("\\u%04x", character));
            } else {
                escaped.appendCodePoint(character);
            }
        });
        return escaped.toString();
    }

    private static boolean isControl(int character) {
        return Character.isISOControl(character)
                || character == LINE_SEPARATOR
                || character == PARAGRAPH_SEPARATOR
                || isUnstorable(character);
    }

    /** The two separators and Unicode's Bidi_Control characters, which change the order in which text is shown. */
    private static boolean misleadsReaders(int character) {
        return character == 0x061C
                || character == 0x200E
                || character == 0x200F
                || (character >= LINE_SEPARATOR && character <= 0x202E)
                || (character >= 0x2066 && character <= 0x2069);
    }

    private static boolean isPlain(String text) {
        for (int index = 0; index < text.length(); index++) {
            if (text.charAt(index) < ' ' || text.charAt(index) > '~') {
                return false;
            }
        }
        return true;
    }

    private static int firstUnstorableIn(@Nullable Object value) {
        if (value instanceof CharSequence text) {
            for (int index = 0; index < text.length(); ) {
                int character = Character.codePointAt(text, index);
                if (isUnstorable(character)) {
                    return character;
                }
                index += Character.charCount(character);
            }
        }
        return -1;
    }

    private static boolean isUnstorable(int character) {
        return character == 0 || (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE);
    }

    private static InvalidDataException refusal(String field, int character) {
        String what = character == 0 ? "the NUL character" : "half of a surrogate pair";
        return new InvalidDataException(
                field, String.format("contains %s (U+%04X), which cannot be stored; remove it", what, character));
    }
}
