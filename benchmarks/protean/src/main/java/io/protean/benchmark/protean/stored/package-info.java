/** Protean with an aggregate that is stored as its state. */
@NullMarked
package io.protean.benchmark.protean.stored;

import org.jspecify.annotations.NullMarked;
