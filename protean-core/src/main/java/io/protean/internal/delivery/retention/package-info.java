/** Removes old messages from the log. */
@NullMarked
package io.protean.internal.delivery.retention;

import org.jspecify.annotations.NullMarked;
