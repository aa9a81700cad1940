/** Axon with an aggregate that is stored as its state. */
@NullMarked
package io.protean.benchmark.axon.stored;

import org.jspecify.annotations.NullMarked;
