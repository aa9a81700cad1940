/** Finds a domain's elements, and turns them into beans. */
@NullMarked
package io.protean.spring.internal.wiring;

import org.jspecify.annotations.NullMarked;
