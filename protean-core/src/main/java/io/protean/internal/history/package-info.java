/** Who did what, read from the log. */
@NullMarked
package io.protean.internal.history;

import org.jspecify.annotations.NullMarked;
