package io.protean.spring.internal.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.pattern.ThrowableProxyConverter;
import ch.qos.logback.classic.spi.ILoggingEvent;
import io.protean.internal.support.text.StorableText;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.stream.Collectors;
import org.springframework.boot.ansi.AnsiColor;
import org.springframework.boot.ansi.AnsiOutput;
import org.springframework.boot.ansi.AnsiStyle;
import org.springframework.boot.logging.structured.StructuredLogFormatter;

/** A line for people, with the fields after the message. Further lines of a record are indented, so none can pass for a record. */
record ConsoleFormatter(ThrowableProxyConverter stackTraces) implements StructuredLogFormatter<ILoggingEvent> {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSXXX", Locale.ROOT)
            .withZone(ZoneId.systemDefault());

    @Override
    public String format(ILoggingEvent event) {
        Level level = event.getLevel();
        AnsiColor color = level.isGreaterOrEqual(Level.ERROR)
                ? AnsiColor.RED
                : level.isGreaterOrEqual(Level.WARN) ? AnsiColor.YELLOW : AnsiColor.GREEN;
        StringBuilder line = new StringBuilder(AnsiOutput.toString(AnsiStyle.FAINT, TIME.format(event.getInstant())))
                .append(AnsiOutput.toString(color, String.format(" %5s ", level)))
                .append(AnsiOutput.toString(AnsiColor.CYAN, event.getLoggerName()))
                .append(" : ")
                .append(indented(String.valueOf(event.getFormattedMessage())));
        line.append(FieldText.of(RecordFields.of(event), name -> AnsiOutput.toString(AnsiStyle.FAINT, name)));
        if (event.getThrowableProxy() != null) {
            line.append(indented("\n" + stackTraces.convert(event).stripTrailing()));
        }
        return line.append('\n').toString();
    }

    private static String indented(String text) {
        return text.lines()
                .map(line -> StorableText.printable(line.replace("\t", "    ")))
                .collect(Collectors.joining("\n    "));
    }
}
