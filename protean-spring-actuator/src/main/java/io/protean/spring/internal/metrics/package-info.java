/** Metrics and traces, through Micrometer. */
@NullMarked
package io.protean.spring.internal.metrics;

import org.jspecify.annotations.NullMarked;
