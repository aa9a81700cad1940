/** Starts the servers, runs each trial in a fresh JVM, and reports. */
@NullMarked
package io.protean.benchmark.harness;

import org.jspecify.annotations.NullMarked;
