/** Walks, copies and compares the objects of a domain. */
@NullMarked
package io.protean.internal.structure;

import org.jspecify.annotations.NullMarked;
