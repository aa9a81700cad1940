package io.protean.internal.idempotency;

import io.protean.exception.ConfigurationException;
import io.protean.internal.model.Problems;
import io.protean.internal.structure.SameState;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Turns a handler's result into JSON and back, by the handler's declared return type. */
record StoredResults(JsonMapper mapper) {

    /** Fails, and so rolls the command back, if a repeat could not be given the same result. */
    String write(Method handler, @Nullable Object result) {
        if (result == null) {
            return "null";
        }
        try {
            // Escaped, since PostgreSQL cannot hold every Java string as text.
            String json = mapper.writerFor(mapper.constructType(handler.getGenericReturnType()))
                    .with(JsonWriteFeature.ESCAPE_NON_ASCII)
                    .writeValueAsString(result);
            if (SameState.test(result, read(handler, json))) {
                return json;
            }
            throw cannotBeKept(handler);
        } catch (JacksonException failure) {
            ConfigurationException refusal = cannotBeKept(handler);
            refusal.addSuppressed(failure);
            throw refusal;
        }
    }

    @Nullable
    Object read(Method handler, String json) {
        return handler.getReturnType() == void.class
                ? null
                : mapper.readValue(json, mapper.constructType(handler.getGenericReturnType()));
    }

    private static ConfigurationException cannotBeKept(Method handler) {
        return new ConfigurationException("The result of " + Problems.nameOf(handler)
                + " does not come back the same from JSON, so it cannot be kept for an idempotency key. Declare and"
                + " return an id, a plain value or a record of such.");
    }
}
