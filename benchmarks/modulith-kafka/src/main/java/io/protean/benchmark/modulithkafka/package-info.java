/** Spring Modulith with events that go to Kafka, and to no listener. */
@NullMarked
package io.protean.benchmark.modulithkafka;

import org.jspecify.annotations.NullMarked;
