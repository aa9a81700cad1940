/** Aggregates and projections through Hibernate, in Spring's transactions. */
@NullMarked
package io.protean.internal.jpa;

import org.jspecify.annotations.NullMarked;
