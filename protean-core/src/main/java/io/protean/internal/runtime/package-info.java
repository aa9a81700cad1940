/** Puts a domain together from its model and its adapters. */
@NullMarked
package io.protean.internal.runtime;

import org.jspecify.annotations.NullMarked;
