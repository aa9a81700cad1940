/** A domain in memory with no framework around it. */
@NullMarked
package io.protean.internal.standalone;

import org.jspecify.annotations.NullMarked;
