/** Aggregates that are stored as their events. */
@NullMarked
package io.protean.internal.eventsourcing;

import org.jspecify.annotations.NullMarked;
