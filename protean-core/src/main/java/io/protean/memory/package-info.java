/** A domain without Spring and without servers. */
@NullMarked
package io.protean.memory;

import org.jspecify.annotations.NullMarked;
