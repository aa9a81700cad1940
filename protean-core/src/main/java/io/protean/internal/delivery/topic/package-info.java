/** Publishing to brokers that have topics, and making messages of their records. */
@NullMarked
package io.protean.internal.delivery.topic;

import org.jspecify.annotations.NullMarked;
