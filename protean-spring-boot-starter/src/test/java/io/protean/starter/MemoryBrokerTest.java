package io.protean.starter;

import io.protean.internal.memory.MemoryBroker;
import io.protean.spi.Broker;
import io.protean.test.conformance.BrokerConformance;
import java.time.Clock;

class MemoryBrokerTest extends BrokerConformance {

    private final Broker broker = new MemoryBroker(Clock.systemUTC());

    @Override
    protected Broker broker() {
        return broker;
    }
}
