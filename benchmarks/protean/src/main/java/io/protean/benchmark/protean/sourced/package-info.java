/** Protean with an event-sourced aggregate. */
@NullMarked
package io.protean.benchmark.protean.sourced;

import org.jspecify.annotations.NullMarked;
