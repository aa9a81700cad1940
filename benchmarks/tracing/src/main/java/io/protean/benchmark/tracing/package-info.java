/** Protean with Micrometer Tracing's OpenTelemetry bridge. */
@NullMarked
package io.protean.benchmark.tracing;

import org.jspecify.annotations.NullMarked;
