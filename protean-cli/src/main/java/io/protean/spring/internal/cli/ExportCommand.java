package io.protean.spring.internal.cli;

import io.protean.exception.InvalidDataException;
import io.protean.internal.postgres.persistence.LogScan;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "export",
        description =
                "Write the log's commands and events to standard output, oldest first, one JSON message to a line.")
final class ExportCommand implements Runnable {

    /** JSON allows these in a text as they are, but a terminal obeys them, and some readers end a line at them. */
    private static final Pattern UNESCAPED_CONTROLS = Pattern.compile("[\\x7f-\\x9f\\u2028\\u2029]");

    private final Host host;
    private final Terminal terminal;

    @Option(
            names = "--before",
            paramLabel = "TIME",
            converter = Time.class,
            description = "Only older messages. " + Time.FORMS)
    @Nullable
    Instant before;

    @Option(
            names = "--since",
            paramLabel = "TIME",
            converter = Time.class,
            description = "Only messages from this time on.")
    @Nullable
    Instant since;

    ExportCommand(Host host, Terminal terminal) {
        this.host = host;
        this.terminal = terminal;
    }

    /** A time with no offset is refused, since the archive and the retention must agree on it. */
    static final class Time implements CommandLine.ITypeConverter<Instant> {
        static final String FORMS =
                "Give a time such as 2030-01-31T12:00:00Z, or a day such as 2030-01-31 for its start in UTC";

        @Override
        public Instant convert(String text) {
            try {
                return text.length() == "2030-01-31".length()
                        ? LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant()
                        : OffsetDateTime.parse(text).toInstant();
            } catch (DateTimeParseException unfit) {
                throw new CommandLine.TypeConversionException("'" + text + "' is no time with an offset. " + FORMS);
            }
        }
    }

    @Override
    public void run() {
        if (since != null && before != null && !since.isBefore(before)) {
            throw new InvalidDataException(
                    "No message is both from --since on and older than --before. Give --since the earlier time.");
        }
        LogScan log = host.operations().log();
        AtomicLong written = new AtomicLong();
        log.export(since, before, bodies -> {
            bodies.forEach(body -> terminal.print(lineOf(body)));
            written.addAndGet(bodies.size());
            return !terminal.hasFailed();
        });
        log.removedThrough()
                .filter(gone -> since == null || !gone.isBefore(since))
                .ifPresent(gone -> terminal.note(
                        "Retention has removed messages up to " + gone + ", which this export may lack."));
        if (!terminal.hasFailed()) {
            terminal.note("Exported " + written + " message(s).");
        }
    }

    /** A raw line break can only be between tokens, where a mapper that indents has put it. */
    private static String lineOf(String body) {
        return UNESCAPED_CONTROLS
                        .matcher(body.replace('\n', ' ').replace('\r', ' '))
                        .replaceAll(control -> "\\\\u"
                                + HexFormat.of().toHexDigits(control.group().charAt(0)))
                + "\n";
    }
}
