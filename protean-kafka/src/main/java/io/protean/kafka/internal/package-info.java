/** The transport for Apache Kafka. Nothing here is API. */
@NullMarked
package io.protean.kafka.internal;

import org.jspecify.annotations.NullMarked;
