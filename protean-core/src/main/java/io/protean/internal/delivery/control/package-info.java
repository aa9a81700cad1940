/** What stops a subscription on purpose, which is a pause or an open circuit breaker, and an operator's hand on held messages. */
@NullMarked
package io.protean.internal.delivery.control;

import org.jspecify.annotations.NullMarked;
