/** Compares two IRs, and says what breaks. */
@NullMarked
package io.protean.internal.compatibility;

import org.jspecify.annotations.NullMarked;
