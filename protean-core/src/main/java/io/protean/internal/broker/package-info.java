/** The port to a stream broker. */
@NullMarked
package io.protean.internal.broker;

import org.jspecify.annotations.NullMarked;
