/** Axon with an event-sourced aggregate. */
@NullMarked
package io.protean.benchmark.axon.sourced;

import org.jspecify.annotations.NullMarked;
