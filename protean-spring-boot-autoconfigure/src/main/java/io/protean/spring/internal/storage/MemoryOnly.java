package io.protean.spring.internal.storage;

/** As a bean, this puts memory in the place of every database and broker that the properties name. A test slice defines it. */
public record MemoryOnly() {}
