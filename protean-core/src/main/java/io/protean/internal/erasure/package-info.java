/** Erases personal data from all that is stored. It may use every area up to {@code delivery}. */
@NullMarked
package io.protean.internal.erasure;

import org.jspecify.annotations.NullMarked;
