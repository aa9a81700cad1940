/** Describes a domain in Protean's intermediate representation, the IR. */
@NullMarked
package io.protean.internal.ir;

import org.jspecify.annotations.NullMarked;
