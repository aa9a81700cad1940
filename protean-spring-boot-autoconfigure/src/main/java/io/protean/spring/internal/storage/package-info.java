/** Chooses where a domain keeps its data: PostgreSQL if there is a data source, or else memory. */
@NullMarked
package io.protean.spring.internal.storage;

import org.jspecify.annotations.NullMarked;
