/** Numbers committed events and relays them to their streams. */
@NullMarked
package io.protean.internal.outbox;

import org.jspecify.annotations.NullMarked;
