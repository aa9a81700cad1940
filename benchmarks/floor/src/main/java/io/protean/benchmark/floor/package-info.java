/** The workload with no framework and no broker. */
@NullMarked
package io.protean.benchmark.floor;

import org.jspecify.annotations.NullMarked;
