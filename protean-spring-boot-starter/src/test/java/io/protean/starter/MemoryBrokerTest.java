package io.protean.starter;

import io.protean.internal.broker.Broker;
import io.protean.internal.memory.MemoryBroker;
import java.time.Clock;

class MemoryBrokerTest extends BrokerContract {

    private final Broker broker = new MemoryBroker(Clock.systemUTC());

    @Override
    Broker broker() {
        return broker;
    }
}
