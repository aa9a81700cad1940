package io.protean.internal.subscription;

import static java.util.Objects.requireNonNull;

import io.protean.internal.broker.Broker;
import io.protean.internal.outbox.Outbox;
import io.protean.internal.work.UnitsOfWork;
import java.time.Clock;
import java.util.Map;
import java.util.concurrent.Semaphore;

/**
 * What all subscriptions of a process rely on.
 *
 * @param replica this process's name, which is new at each start
 * @param crashSuspects lets one message at a time run that may have ended a process, so that no other gets the blame
 */
public record EngineServices(
        String replica,
        UnitsOfWork unitsOfWork,
        Inbox inbox,
        Outbox outbox,
        Map<String, Broker> brokers,
        EngineSettings settings,
        Clock clock,
        Semaphore crashSuspects) {

    Broker broker(String name) {
        return requireNonNull(brokers.get(name), name);
    }
}
