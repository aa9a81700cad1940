package io.protean.kafka.internal;

/**
 * Where a sender writes, and how.
 *
 * @param batchSize the producer's, in bytes
 */
record Route(String topic, String transactionalId, int batchSize) {}
