/** The callers, the projector and the measurements that every contender shares. */
@NullMarked
package io.protean.benchmark.workload;

import org.jspecify.annotations.NullMarked;
