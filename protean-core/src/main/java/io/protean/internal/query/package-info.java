/** Queries as providers see them. */
@NullMarked
package io.protean.internal.query;

import org.jspecify.annotations.NullMarked;
