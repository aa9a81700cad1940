/** The unit of work: what happens between a transaction's first change and its commit. */
@NullMarked
package io.protean.internal.work;

import org.jspecify.annotations.NullMarked;
