/** Aggregates and projections in the databases of providers. */
@NullMarked
package io.protean.internal.rows;

import org.jspecify.annotations.NullMarked;
