package io.protean.spring.internal.logging;

import ch.qos.logback.classic.pattern.ThrowableProxyConverter;
import ch.qos.logback.classic.spi.ILoggingEvent;
import io.protean.internal.support.text.StorableText;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.json.JsonWriter;
import org.springframework.boot.logging.structured.JsonWriterStructuredLogFormatter;
import org.springframework.boot.logging.structured.StructuredLoggingJsonMembersCustomizer;

/** One JSON object to a line, with Logstash's names for the record's own parts and all fields at the top. */
final class JsonFormatter extends JsonWriterStructuredLogFormatter<ILoggingEvent> {
    JsonFormatter(ThrowableProxyConverter stackTraces, @Nullable StructuredLoggingJsonMembersCustomizer<?> customizer) {
        super(members -> describe(members, stackTraces), customizer);
    }

    @Override
    public String format(ILoggingEvent event) {
        return StorableText.printableJson(super.format(event));
    }

    @Override
    public byte[] formatAsBytes(ILoggingEvent event, Charset charset) {
        return format(event).getBytes(charset);
    }

    private static void describe(JsonWriter.Members<ILoggingEvent> members, ThrowableProxyConverter stackTraces) {
        members.add("@timestamp", event -> event.getInstant().toString());
        members.add("level", event -> event.getLevel().toString());
        members.add("logger_name", ILoggingEvent::getLoggerName);
        members.add("thread_name", ILoggingEvent::getThreadName);
        members.add("message", ILoggingEvent::getFormattedMessage);
        members.addMapEntries(RecordFields::of);
        members.add("stack_trace", event -> event)
                .whenNotNull(ILoggingEvent::getThrowableProxy)
                .as(stackTraces::convert);
    }
}
