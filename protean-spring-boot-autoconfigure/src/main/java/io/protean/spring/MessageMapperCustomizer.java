package io.protean.spring;

import tools.jackson.databind.json.JsonMapper;

/**
 * Adjusts the JSON mapper for stored messages, usually by adding a module. That mapper is separate from the
 * application's, so {@code spring.jackson.*} never reaches it. Whatever a customizer changes becomes part of the stored
 * format, and must stay readable.
 */
@FunctionalInterface
public interface MessageMapperCustomizer {

    void customize(JsonMapper.Builder builder);
}
