package io.protean.internal.support.logging;

import io.protean.internal.support.text.StorableText;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** Puts the thread's logging context back as it was, whatever was bound meanwhile. That keeps it from leaking on a pooled thread. */
public final class LogScope implements AutoCloseable {
    public static final String CORRELATION_ID = "correlation_id";
    public static final String CAUSATION_ID = "causation_id";
    public static final String TENANT = "tenant";

    private final Map<String, String> outer = snapshot();

    private LogScope() {}

    public static LogScope open() {
        return new LogScope();
    }

    /** Also names the message or request that all records are about. */
    public static LogScope about(@Nullable String correlationId, @Nullable String causationId) {
        LogScope scope = new LogScope();
        MDC.put(CORRELATION_ID, correlationId == null ? "" : StorableText.printable(correlationId));
        MDC.put(CAUSATION_ID, causationId == null ? "" : StorableText.printable(causationId));
        return scope;
    }

    /** An application with no tenants may have a use of its own for the key, so a null leaves that alone. */
    public LogScope forTenant(@Nullable String tenant) {
        if (tenant != null) {
            MDC.put(TENANT, tenant);
        }
        return this;
    }

    /** Brings back the context of an earlier moment. */
    public static LogScope resume(Map<String, String> snapshot) {
        LogScope scope = new LogScope();
        MDC.setContextMap(snapshot);
        return scope;
    }

    public static Map<String, String> snapshot() {
        Map<String, String> context = MDC.getCopyOfContextMap();
        return context == null ? new HashMap<>() : context;
    }

    void hide(String name) {
        if (outer.containsKey(name)) {
            MDC.remove(name);
        }
    }

    @Override
    public void close() {
        if (outer.isEmpty()) {
            MDC.clear();
        } else {
            MDC.setContextMap(outer);
        }
    }
}
