package io.protean.internal.support.context;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The span that a message came from, in the W3C's terms. */
public record TraceParent(String traceId, String spanId, boolean sampled) {
    private static final Pattern IDS = Pattern.compile("(?!0{32})[0-9a-f]{32}-(?!0{16})[0-9a-f]{16}");
    private static final Pattern HEADER = Pattern.compile("[0-9a-f]{2}-(\\w+)-(\\w+)-([0-9a-f]{2})(?:-.*)?");

    /** Returns null for ids that are not valid, since another service may send anything. */
    public static @Nullable TraceParent parse(@Nullable String traceId, @Nullable String spanId, boolean sampled) {
        return traceId != null
                        && spanId != null
                        && IDS.matcher(traceId + "-" + spanId).matches()
                ? new TraceParent(traceId, spanId, sampled)
                : null;
    }

    public String header() {
        return "00-" + traceId + "-" + spanId + (sampled ? "-01" : "-00");
    }

    /** Reads what {@link #header} writes, or a later version of it. Returns null for anything else. */
    public static @Nullable TraceParent ofHeader(@Nullable String header) {
        Matcher parts = HEADER.matcher(header == null ? "" : header);
        return parts.matches()
                ? parse(parts.group(1), parts.group(2), (Integer.parseInt(parts.group(3), 16) & 1) == 1)
                : null;
    }
}
