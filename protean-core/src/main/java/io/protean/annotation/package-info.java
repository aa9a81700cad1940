/** Annotations that declare the elements of a domain. */
@NullMarked
package io.protean.annotation;

import org.jspecify.annotations.NullMarked;
