/** Tells listeners on any replica what projectors have committed. */
@NullMarked
package io.protean.internal.delivery.watch;

import org.jspecify.annotations.NullMarked;
