/** What the conformance suites store. */
@NullMarked
package io.protean.test.internal.specimen;

import org.jspecify.annotations.NullMarked;
