package io.protean.internal.runtime;

import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.broker.NamedBroker;
import io.protean.internal.delivery.outbox.BrokerOutlet;
import io.protean.internal.delivery.outbox.ExternalFormat;
import io.protean.internal.delivery.outbox.Outlet;
import io.protean.internal.delivery.outbox.Relay;
import io.protean.internal.delivery.outbox.RelayObserver;
import io.protean.internal.delivery.outbox.SnakeCaseData;
import io.protean.internal.delivery.topic.EventRecords;
import io.protean.internal.delivery.topic.NamedTransport;
import io.protean.internal.delivery.topic.TopicOutlet;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.support.concurrent.Service;
import io.protean.internal.support.logging.Channel;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes a relay for the domain's own streams, and one for each external broker. */
record Relays(
        DomainSettings settings,
        Adapters adapters,
        EngineServices services,
        WritePath path,
        Map<String, NamedBroker> brokers,
        Map<String, NamedTransport> transports) {

    Stream<Service> all() {
        Channel.ENGINE
                .debug(
                        settings.inlineEvents()
                                        && settings.routes().externalBrokers().isEmpty()
                                ? "engine.outbox_disabled"
                                : "engine.outbox_initializing")
                .log();
        return Stream.concat(
                        settings.inlineEvents() ? Stream.empty() : Stream.of(Destination.DEFAULT_BROKER),
                        settings.routes().externalBrokers().stream())
                .map(this::relayTo);
    }

    private Service relayTo(String name) {
        Channel.ENGINE
                .debug("engine.creating_outbox_processor")
                .with("processor", name)
                .log();
        Relay.Target target = new Relay.Target(
                name,
                path.messages().model().name(),
                outletTo(name),
                path.outboxFilled().newSignal());
        return new Relay(target, services.outbox(), services.heads(), settings.outbox(), adapters.clock());
    }

    private @Nullable Outlet outletTo(String name) {
        RelayObserver observer = new RelayObserver(
                name, services.telemetry(), new MessageReader(adapters.mapper()), adapters.applicationClock()::now);
        NamedTransport transport = transports.get(name);
        if (transport != null) {
            String source = transport.cloudEvents()
                    ? "/" + path.messages().model().name().normalized()
                    : null;
            return new TopicOutlet(
                    transport,
                    new EventRecords(adapters.mapper(), externalFormat(transport.snakeCase()), source),
                    services.outbox(),
                    adapters.storage().publications(),
                    settings.outbox(),
                    observer,
                    services.replica(),
                    settings.engine().leaseTimeout(),
                    settings.engine().heartbeatInterval());
        }
        NamedBroker broker = brokers.get(name);
        if (broker == null) {
            return null;
        }
        Relay.Format format =
                name.equals(Destination.DEFAULT_BROKER) ? Relay.Format.STAMPED : externalFormat(broker.snakeCase());
        return new BrokerOutlet(
                broker.broker(), format, services.outbox(), settings.outbox().messagesPerTick(), observer);
    }

    private ExternalFormat externalFormat(boolean snakeCase) {
        return new ExternalFormat(
                adapters.mapper(),
                snakeCase
                        ? new SnakeCaseData(adapters.mapper(), path.payloads()::payloadOf)
                        : ExternalFormat::asStored);
    }
}
