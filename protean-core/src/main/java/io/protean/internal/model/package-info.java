/** The elements of a domain, read from their classes and checked once at startup. */
@NullMarked
package io.protean.internal.model;

import org.jspecify.annotations.NullMarked;
