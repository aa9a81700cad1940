/** The ports that an adapter implements: a database provider, a broker, a transport or an event store. */
@NullMarked
package io.protean.spi;

import org.jspecify.annotations.NullMarked;
