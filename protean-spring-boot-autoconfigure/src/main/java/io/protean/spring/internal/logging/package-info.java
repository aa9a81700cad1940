/** The logging shorthands, their formats, call logging and slow queries. */
@NullMarked
package io.protean.spring.internal.logging;

import org.jspecify.annotations.NullMarked;
