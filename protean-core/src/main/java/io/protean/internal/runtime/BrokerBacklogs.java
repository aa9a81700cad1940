package io.protean.internal.runtime;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.status.ForeignLags;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.options.Option;
import io.protean.spi.TopicReader;
import io.protean.spi.Transport;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Asks either kind of broker how far a subscriber is behind. */
record BrokerBacklogs(EngineServices services) {

    Optional<ForeignLags.Reading> of(Subscription subscriber, Destination stream) {
        Transport transport = services.transports().get(stream.broker());
        if (transport == null) {
            return requireNonNull(services.brokers().get(stream.broker()))
                    .backlog(stream.stream(), subscriber.name())
                    .stream()
                    .mapToObj(lag -> new ForeignLags.Reading(lag, List.of()))
                    .findFirst();
        }
        List<TopicReader.Position> cursors = services.cursors().of(subscriber.name(), stream.broker(), stream.stream());
        Map<Integer, Long> backlogs = transport.backlog(stream.stream(), subscriber.name(), cursors);
        int shares = subscriber.settings().get(Option.PARTITIONS);
        // A reader may work through one of its topic partitions for long before it turns to the next, so they count
        // together.
        List<String> waiting = IntStream.range(0, shares)
                .mapToObj(index -> new TopicReader.Share(index, shares))
                .filter(share -> backlogs.entrySet().stream()
                        .anyMatch(each -> share.includes(each.getKey()) && each.getValue() > 0))
                .map(share -> share.index() + "@"
                        + cursors.stream()
                                .filter(cursor -> share.includes(cursor.partition()))
                                .mapToLong(TopicReader.Position::offset)
                                .sum())
                .toList();
        return Optional.of(new ForeignLags.Reading(
                backlogs.values().stream().mapToLong(Long::longValue).sum(), waiting));
    }
}
