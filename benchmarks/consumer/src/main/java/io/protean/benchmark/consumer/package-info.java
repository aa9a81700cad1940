/** The reader of the topic that a contender publishes to. */
@NullMarked
package io.protean.benchmark.consumer;

import org.jspecify.annotations.NullMarked;
