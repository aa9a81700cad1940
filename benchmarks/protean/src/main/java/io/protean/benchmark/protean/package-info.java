/** The workload on Protean: what its two kinds of aggregate share. */
@NullMarked
package io.protean.benchmark.protean;

import org.jspecify.annotations.NullMarked;
