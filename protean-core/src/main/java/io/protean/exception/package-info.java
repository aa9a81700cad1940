/** The errors that a domain raises. All are unchecked. */
@NullMarked
package io.protean.exception;

import org.jspecify.annotations.NullMarked;
