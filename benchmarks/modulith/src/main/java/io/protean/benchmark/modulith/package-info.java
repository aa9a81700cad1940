/** The workload on Spring Modulith. */
@NullMarked
package io.protean.benchmark.modulith;

import org.jspecify.annotations.NullMarked;
