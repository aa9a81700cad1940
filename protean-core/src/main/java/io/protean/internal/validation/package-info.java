/** Judges constraints and invariants. */
@NullMarked
package io.protean.internal.validation;

import org.jspecify.annotations.NullMarked;
