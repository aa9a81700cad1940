package io.protean.benchmark.axon;

import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.axonframework.common.IdentifierFactory;

/** Ids that need no secure random numbers, and that start with the time, so that their index grows at one end. */
public final class OrderedIdentifiers extends IdentifierFactory {
    @Override
    public String generateIdentifier() {
        return new UUID(System.currentTimeMillis(), ThreadLocalRandom.current().nextLong()).toString();
    }
}
