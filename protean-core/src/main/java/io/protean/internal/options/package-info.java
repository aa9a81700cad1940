/** Resolves each subscription's options from annotations, properties and profiles. */
@NullMarked
package io.protean.internal.options;

import org.jspecify.annotations.NullMarked;
