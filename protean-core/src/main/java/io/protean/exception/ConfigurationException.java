package io.protean.exception;

import org.jspecify.annotations.Nullable;

/** The domain is wired or configured wrongly. The message says where, and how to fix it. */
public class ConfigurationException extends ProteanException {

    public ConfigurationException(String message) {
        super(message);
    }

    public ConfigurationException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
