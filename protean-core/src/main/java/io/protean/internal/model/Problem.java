package io.protean.internal.model;

/**
 * A mistake in how a domain is wired or configured.
 * @param code what {@code protean check} files it under
 *
 * @param description what is wrong, naming the class or the property
 * @param fix what to do about it
 */
public record Problem(String code, String description, String fix) {
    public Problem(String description, String fix) {
        this("STARTUP_FAILURE", description, fix);
    }
}
