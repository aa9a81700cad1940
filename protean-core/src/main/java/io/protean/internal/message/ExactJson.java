package io.protean.internal.message;

import io.protean.exception.ConfigurationException;
import io.protean.internal.structure.SameState;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Stores values of one declared type as JSON, and refuses those that would not be read back as they were. */
public record ExactJson(JsonMapper mapper, Type type) {
    public String write(Object value, String refusal) {
        JacksonException failure = null;
        try {
            // Escaped, since PostgreSQL cannot hold every Java string as text.
            String json = mapper.writerFor(mapper.constructType(type))
                    .with(JsonWriteFeature.ESCAPE_NON_ASCII)
                    .writeValueAsString(value);
            if (SameState.test(value, read(json))) {
                return json;
            }
        } catch (JacksonException unusable) {
            failure = unusable;
        }
        throw new ConfigurationException(refusal, failure);
    }

    public @Nullable Object read(String json) {
        return mapper.readValue(json, mapper.constructType(type));
    }
}
