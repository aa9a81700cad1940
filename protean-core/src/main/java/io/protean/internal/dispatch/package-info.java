/** Takes a message to its handler methods. */
@NullMarked
package io.protean.internal.dispatch;

import org.jspecify.annotations.NullMarked;
