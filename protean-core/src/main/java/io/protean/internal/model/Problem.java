package io.protean.internal.model;

/**
 * A mistake in how a domain is wired or configured.
 *
 * @param description what is wrong, naming the class or the property
 * @param fix what to do about it
 */
public record Problem(String description, String fix) {}
