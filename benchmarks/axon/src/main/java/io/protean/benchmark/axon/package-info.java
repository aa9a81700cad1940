/** The workload on Axon Framework: what its two kinds of aggregate share. */
@NullMarked
package io.protean.benchmark.axon;

import org.jspecify.annotations.NullMarked;
