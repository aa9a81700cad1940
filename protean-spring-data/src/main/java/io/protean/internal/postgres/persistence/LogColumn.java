package io.protean.internal.postgres.persistence;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.protean.internal.model.message.Destination;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.WireTime;
import io.protean.internal.model.message.WrittenParts;
import io.protean.internal.support.context.TraceParent;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The values that an append sends for each row. V3 and V4 of the schema say what each column of the log means. */
enum LogColumn {
    ID("uuid"),
    CREATED_AT("timestamptz"),
    STREAM_VERSION("bigint"),
    DELIVERED("boolean"),
    KIND("text"),
    TYPE("text"),
    STREAM("text"),
    CORRELATION_ID("text"),
    CAUSATION_ID("text"),
    BODY("text"),
    TENANT("text"),
    PRIORITY("integer"),
    SCHEDULED("boolean"),
    SEQUENCE_ID("text"),
    OWN_STREAM("text"),
    ORIGIN_STREAM("text"),
    ACTOR("text"),
    ATTRIBUTES("text"),
    TRACE("text"),
    DATA("text"),
    COMMAND_ID("uuid"),
    COMMAND_AT("timestamptz"),
    COMMAND_TYPE("text"),
    COMMAND_TRACE("text"),
    COMMAND_DATA("text"),
    // The log has no column for the rest.
    /** The id that the last event of its stream must have. */
    FOLLOWS("uuid"),
    SNAPSHOT_SHAPE("text"),
    SNAPSHOT_STATE("text"),
    SNAPSHOT_EPOCH("bigint"),
    CATEGORY("text"),
    /** The stream on which the domain's own subscriptions get the event. */
    LANE("text"),
    /** An array's text. */
    EXTERNAL_BROKERS("text"),
    /** An array's text. */
    FURTHER_STREAMS("text");

    final String sqlType;

    LogColumn(String sqlType) {
        this.sqlType = sqlType;
    }

    String sqlName() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean isStored() {
        return compareTo(FOLLOWS) < 0;
    }

    /** Returns the value as PostgreSQL reads it from text. */
    @Nullable
    String valueIn(LogEntry row) {
        List<Destination> destinations = row.message().destinations();
        List<String> histories = row.message().histories();
        Message.Predecessor follows = row.message().follows();
        return switch (this) {
            case ID -> row.metadata().id();
            case CREATED_AT -> WireTime.format(row.metadata().time());
            case STREAM_VERSION ->
                row.message().streamVersion() < 0
                        ? null
                        : Long.toString(row.message().streamVersion());
            case DELIVERED -> Boolean.toString(row.message().isForSubscriptions());
            case KIND -> row.message().type().kind().name();
            case TYPE -> row.metadata().type();
            case STREAM -> row.message().firstHistory();
            case CORRELATION_ID -> row.metadata().correlationId();
            case CAUSATION_ID -> row.first().metadata().storableCausationId();
            case BODY -> row.parts() == null ? new String(row.message().body(), UTF_8) : null;
            case TENANT -> row.metadata().tenant();
            case FOLLOWS -> follows == null ? null : follows.id();
            case SNAPSHOT_SHAPE -> follows == null ? null : follows.snapshotShape();
            case SNAPSHOT_STATE -> follows == null ? null : follows.snapshotState();
            case SNAPSHOT_EPOCH ->
                follows == null || follows.snapshotState() == null ? null : Long.toString(follows.erasureEpoch());
            case CATEGORY -> destinations.isEmpty() ? null : destinations.get(0).category();
            case LANE -> laneIn(destinations);
            case EXTERNAL_BROKERS ->
                !goesOutside(row)
                        ? null
                        : arrayOf(destinations.stream()
                                .map(Destination::broker)
                                .filter(broker -> !broker.equals(Destination.DEFAULT_BROKER))
                                .toList());
            case FURTHER_STREAMS -> histories.size() < 2 ? null : arrayOf(histories.subList(1, histories.size()));
            default -> row.parts() == null ? null : compactValueIn(row, row.parts());
        };
    }

    static boolean goesOutside(LogEntry row) {
        return row.message().destinations().size() > (row.message().isForSubscriptions() ? 1 : 0);
    }

    private @Nullable String compactValueIn(LogEntry row, WrittenParts parts) {
        LogEntry command = row.command();
        TraceParent trace = row.metadata().trace();
        int priority = row.metadata().priority().value();
        return switch (this) {
            case PRIORITY -> priority == 0 ? null : Integer.toString(priority);
            case SCHEDULED ->
                command != null
                        ? valueIn(command)
                        : !LogEntry.isEvent(row.message()) && parts.asynchronous() ? "true" : null;
            case SEQUENCE_ID -> row.message().streamVersion() < 0 ? parts.sequence() : null;
            case OWN_STREAM -> LogEntry.hasUsualStream(row.message()) ? null : row.metadata().stream();
            case ORIGIN_STREAM -> row.metadata().originStream();
            case ACTOR -> row.metadata().actor();
            case ATTRIBUTES -> parts.attributes();
            case TRACE -> trace == null ? null : trace.header();
            case DATA -> parts.data();
            case COMMAND_ID -> command == null ? null : ID.valueIn(command);
            case COMMAND_AT -> command == null ? null : CREATED_AT.valueIn(command);
            case COMMAND_TYPE -> command == null ? null : TYPE.valueIn(command);
            case COMMAND_TRACE -> command == null ? null : TRACE.valueIn(command);
            case COMMAND_DATA ->
                command == null || parts.data().equals(DATA.valueIn(command)) ? null : DATA.valueIn(command);
            default -> throw new IllegalStateException(this + " is part of every row");
        };
    }

    private static @Nullable String laneIn(List<Destination> destinations) {
        for (Destination destination : destinations) {
            if (destination.broker().equals(Destination.DEFAULT_BROKER)) {
                return destination.stream();
            }
        }
        return null;
    }

    private static String arrayOf(List<String> elements) {
        return elements.stream()
                .map(element -> '"' + element.replace("\\", "\\\\").replace("\"", "\\\"") + '"')
                .collect(joining(",", "{", "}"));
    }
}
