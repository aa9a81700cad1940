package io.protean.logging;

import static java.util.Objects.requireNonNull;

import io.protean.internal.support.logging.LogEvent;
import io.protean.internal.support.logging.Redactor;
import io.protean.internal.support.text.StorableText;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** A value that every record of this thread carries, through SLF4J's MDC. It does not travel with messages. */
public final class LogContext implements AutoCloseable {
    private final Runnable undo;

    private LogContext(Runnable undo) {
        this.undo = undo;
    }

    /**
     * Binds a value, as text, until the result is closed. Within a web request or a handler that is optional, since its end
     * takes back all that was bound. A name that every record has, such as {@code correlation_id}, is left as it is.
     */
    public static LogContext bind(String name, @Nullable Object value) {
        String key = StorableText.printable(requireNonNull(name, "name"));
        if (LogEvent.isReserved(key)) {
            return new LogContext(() -> {});
        }
        String before = MDC.get(key);
        MDC.put(key, String.valueOf(Redactor.clean(key, value)));
        return new LogContext(before == null ? () -> MDC.remove(key) : () -> MDC.put(key, before));
    }

    @Override
    public void close() {
        undo.run();
    }
}
