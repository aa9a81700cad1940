/** Erasure in PostgreSQL. It may use {@code connection}. */
@NullMarked
package io.protean.internal.postgres.erasure;

import org.jspecify.annotations.NullMarked;
