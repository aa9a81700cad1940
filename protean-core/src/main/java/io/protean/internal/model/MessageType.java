package io.protean.internal.model;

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

    public enum Kind {
        COMMAND,
        EVENT
    }
}
