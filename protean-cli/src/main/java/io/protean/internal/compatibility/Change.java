package io.protean.internal.compatibility;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One difference between two IRs.
 *
 * @param elementFqn the element's name in the newer IR, if it is there
 * @param fix what to do about a change that breaks
 * @param mitigatedBy why a change that would break does not
 * @param classification how a removal relates to its deprecation
 */
public record Change(
        String changeType,
        Severity severity,
        String elementFqn,
        @Nullable String field,
        String message,
        @Nullable String fix,
        @Nullable String mitigatedBy,
        @Nullable String classification) {
    public enum Severity {
        @JsonProperty("breaking")
        BREAKING,
        @JsonProperty("safe")
        SAFE
    }

    static Change safe(String changeType, String element, String message) {
        return new Change(changeType, Severity.SAFE, element, null, message, null, null, null);
    }

    static Change breaking(String changeType, String element, String message, String fix) {
        return new Change(changeType, Severity.BREAKING, element, null, message, fix, null, null);
    }

    public boolean breaks() {
        return severity == Severity.BREAKING;
    }

    Change inField(String path) {
        return new Change(changeType, severity, elementFqn, path, message, fix, mitigatedBy, classification);
    }

    Change classifiedAs(String removal) {
        return new Change(changeType, severity, elementFqn, field, message, fix, mitigatedBy, removal);
    }

    /** Returns it as a safe change, if there is a reason. */
    Change unless(Optional<String> reason) {
        return breaks() && reason.isPresent()
                ? new Change(changeType, Severity.SAFE, elementFqn, field, message, null, reason.get(), classification)
                : this;
    }

    /** Spells it for people. */
    public List<String> lines() {
        String heading = (breaks() ? "BREAKING  " : "safe      ") + changeType + "  " + elementFqn;
        return Stream.of(
                        heading,
                        "    " + message + ".",
                        fix == null ? "" : "    Fix: " + fix + ".",
                        mitigatedBy == null ? "" : "    Safe through: " + mitigatedBy + ".")
                .filter(line -> !line.isEmpty())
                .toList();
    }
}
