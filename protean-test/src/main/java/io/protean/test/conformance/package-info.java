/** Suites that an adapter's tests extend. */
@NullMarked
package io.protean.test.conformance;

import org.jspecify.annotations.NullMarked;
