/** Adds to the structured log. All values are redacted by their names and by {@code @Sensitive}. */
@NullMarked
package io.protean.logging;

import org.jspecify.annotations.NullMarked;
