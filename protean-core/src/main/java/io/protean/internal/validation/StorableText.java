package io.protean.internal.validation;

import io.protean.exception.InvalidDataException;
import io.protean.internal.structure.FieldPath;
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

    static void check(FieldPath path, Object value) {
        int unstorable = firstUnstorableIn(value);
        if (unstorable >= 0) {
            throw refusal(path.errorKey(""), unstorable);
        }
    }

    /** Makes any text safe for a log line or a text column, by spelling out control characters. */
    public static String printable(@Nullable Object value) {
        String text = String.valueOf(value);
        if (isPlain(text)) {
            return text;
        }
        StringBuilder printable = new StringBuilder();
        text.codePoints().forEach(character -> {
            if (Character.isISOControl(character)
                    || character == LINE_SEPARATOR
                    || character == PARAGRAPH_SEPARATOR
                    || isUnstorable(character)) {
                printable.append(String.format("\\u%04x", character));
            } else {
                printable.appendCodePoint(character);
            }
        });
        return printable.toString();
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
