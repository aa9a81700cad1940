/** The protean.* properties, and their checks. */
@NullMarked
package io.protean.spring.internal.properties;

import org.jspecify.annotations.NullMarked;
