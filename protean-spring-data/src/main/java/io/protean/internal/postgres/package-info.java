/**
 * The PostgreSQL adapter, over plain JDBC. This package only puts the parts together: {@code connection}, {@code schema},
 * {@code persistence}, {@code delivery} and {@code erasure}. The adapter may use the core and the JPA adapter, and nothing of Spring Boot.
 */
@NullMarked
package io.protean.internal.postgres;

import org.jspecify.annotations.NullMarked;
