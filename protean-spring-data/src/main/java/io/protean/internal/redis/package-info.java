/** The broker on Redis Streams. */
@NullMarked
package io.protean.internal.redis;

import org.jspecify.annotations.NullMarked;
