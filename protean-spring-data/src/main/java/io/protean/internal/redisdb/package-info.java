/** The provider {@code redis}. It uses nothing but the public SPI. */
@NullMarked
package io.protean.internal.redisdb;

import org.jspecify.annotations.NullMarked;
