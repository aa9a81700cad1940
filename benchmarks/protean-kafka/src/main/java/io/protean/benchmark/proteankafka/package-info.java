/** Protean with events that go to Kafka, and to no handler. */
@NullMarked
package io.protean.benchmark.proteankafka;

import org.jspecify.annotations.NullMarked;
