/** Process managers: their instances, steps and timeouts. */
@NullMarked
package io.protean.internal.process;

import org.jspecify.annotations.NullMarked;
