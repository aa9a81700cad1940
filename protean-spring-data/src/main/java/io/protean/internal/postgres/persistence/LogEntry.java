package io.protean.internal.postgres.persistence;

import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.WrittenParts;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One row of the log on its way there. The row is compact if the SQL function {@code wire_format} would give its messages
 * back exactly, and otherwise holds one message in full.
 *
 * @param message the one at the row's own position, which is the event if there are two
 * @param parts null if the row is a full one
 * @param command the command that shares the row with its event
 */
record LogEntry(
        Message message,
        @Nullable WrittenParts parts,
        @Nullable LogEntry command) {

    private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59Z");

    static List<LogEntry> of(List<Message> messages) {
        List<LogEntry> entries = new ArrayList<>(messages.size());
        for (Message message : messages) {
            WrittenParts parts = compactPartsOf(message);
            LogEntry last = entries.isEmpty() ? null : entries.get(entries.size() - 1);
            if (last != null && last.parts != null && parts != null && mayShareRow(last.message, message)) {
                entries.set(entries.size() - 1, new LogEntry(message, parts, last));
            } else {
                entries.add(new LogEntry(message, parts, null));
            }
        }
        return entries;
    }

    /** The earlier of the row's messages. */
    LogEntry first() {
        return command == null ? this : command;
    }

    MessageMetadata metadata() {
        return message.metadata();
    }

    /** About what it takes to send. */
    int size() {
        String snapshot = message.follows() == null ? null : message.follows().snapshotState();
        return message.body().length
                + (command == null ? 0 : command.size())
                + (snapshot == null ? 0 : snapshot.length());
    }

    static boolean isEvent(Message message) {
        return message.type().kind() == MessageType.Kind.EVENT;
    }

    private static @Nullable WrittenParts compactPartsOf(Message message) {
        MessageMetadata metadata = message.metadata();
        WrittenParts parts = WrittenParts.of(message);
        boolean fits = parts != null
                && needsNoEscaping(metadata.type())
                && needsNoEscaping(metadata.stream())
                && needsNoEscaping(metadata.correlationId())
                && needsNoEscaping(metadata.originStream())
                && needsNoEscaping(metadata.actor())
                && needsNoEscaping(metadata.tenant())
                && needsNoEscaping(metadata.causationId())
                && Objects.equals(metadata.causationId(), metadata.storableCausationId())
                && !metadata.time().isBefore(EARLIEST)
                && !metadata.time().isAfter(LATEST)
                && metadata.type().endsWith(".v" + message.type().version())
                && (!isEvent(message)
                        || (parts.asynchronous() == message.isForSubscriptions()
                                && categoryOf(metadata.stream())
                                        .equals(message.type().category())));
        return fits ? parts : null;
    }

    /** The row has one column for each of the values that are compared here. */
    private static boolean mayShareRow(Message command, Message event) {
        MessageMetadata cause = command.metadata();
        MessageMetadata effect = event.metadata();
        return !isEvent(command)
                && isEvent(event)
                && cause.id().equals(effect.causationId())
                && command.histories().equals(event.histories())
                && hasUsualStream(command)
                && Objects.equals(cause.correlationId(), effect.correlationId())
                && Objects.equals(cause.originStream(), effect.originStream())
                && Objects.equals(cause.actor(), effect.actor())
                && cause.baggage().equals(effect.baggage())
                && cause.priority().equals(effect.priority());
    }

    /** Whether the stream in its header follows from the history that it is part of. */
    static boolean hasUsualStream(Message message) {
        String history = message.firstHistory();
        MessageMetadata metadata = message.metadata();
        return history != null
                && metadata.storedStream().equals(isEvent(message) ? history : commandStreamBeside(history, metadata));
    }

    /** The category follows the tenant, which may have a hyphen too. */
    private static String commandStreamBeside(String history, MessageMetadata command) {
        int hyphen = history.indexOf('-', history.startsWith("@") ? history.indexOf('/') : 0);
        return (hyphen < 0 ? history : history.substring(0, hyphen)) + ":command-" + command.id();
    }

    private static String categoryOf(String stream) {
        int hyphen = stream.indexOf('-');
        return hyphen < 0 ? stream : stream.substring(0, hyphen);
    }

    private static boolean needsNoEscaping(@Nullable String text) {
        for (int i = 0; text != null && i < text.length(); i++) {
            char character = text.charAt(i);
            if (character < ' ' || character == '"' || character == '\\' || Character.isSurrogate(character)) {
                return false;
            }
        }
        return true;
    }
}
