package io.protean.internal.model;

import java.util.regex.Pattern;

/**
 * A command or an event.
 *
 * @param name the type string, which is the message's identity wherever it is stored
 * @param category the stream category of its aggregate
 * @param hasSensitiveParts whether the stored copy of a command can differ from the command
 */
public record MessageType(
        Class<?> type,
        Kind kind,
        String name,
        int version,
        Class<?> aggregate,
        String category,
        boolean published,
        boolean hasSensitiveParts) {

    private static final Pattern VERSION = Pattern.compile("\\.v\\d+$");

    public enum Kind {
        COMMAND,
        EVENT
    }

    /** Returns the name in a type string, such as {@code OrderPlaced}. */
    public static String nameIn(String typeString) {
        String family = withoutVersion(typeString);
        return family.substring(family.indexOf('.') + 1);
    }

    /** Returns what all versions of a type string have in common. */
    public static String withoutVersion(String typeString) {
        return VERSION.matcher(typeString).replaceFirst("");
    }
}
