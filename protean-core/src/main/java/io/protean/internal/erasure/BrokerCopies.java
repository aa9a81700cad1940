package io.protean.internal.erasure;

import io.protean.internal.delivery.broker.RewritableStreams;
import io.protean.internal.delivery.deadletter.DlqMirror;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.erasure.StoredCopies.Copy;
import io.protean.internal.model.DomainName;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.message.MessageReader;
import io.protean.spi.Broker;
import io.protean.spi.StreamConsumer;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The copies outside the database: the entries of the domain's own streams, and the mirrors of its dead letters.
 *
 * @param own null if the domain's events go through no broker
 */
public record BrokerCopies(
        @Nullable Broker own, Outbox outbox, DomainName domain, List<DlqMirror> mirrors, MessageReader reader) {

    private static final int PAGE = 200;

    /**
     * An entry cannot be changed, so its erased copy goes to the end of the stream, and the aggregate's later entries go behind
     * that. Our own subscriptions go by positions, and fetch what they miss from the log. The copy is for other readers.
     */
    void rewriteStreams(long limit, StoredCopies.Rewrite rewrite, Runnable afterEachPage) {
        if (own instanceof RewritableStreams broker) {
            ownStreams().forEach(stream -> rewrite(broker, stream.name(), limit, rewrite, afterEachPage));
        }
    }

    void refreshMirrors() {
        mirrors.forEach(DlqMirror::dropErasedContent);
    }

    /**
     * Returns a condition that holds once the broker has had every event that has its position now. A relay that has read one
     * before its erasure is then refused it, as a repeat.
     */
    BooleanSupplier allPublished() {
        Map<Integer, OutboxStream> before =
                ownStreams().stream().collect(Collectors.toMap(OutboxStream::id, stream -> stream));
        return () -> ownStreams().stream().allMatch(now -> {
            OutboxStream then = before.get(now.id());
            return then == null || Math.max(now.published(), now.settled()) >= Math.min(then.head(), now.head());
        });
    }

    private List<OutboxStream> ownStreams() {
        return own == null
                ? List.of()
                : outbox.streams(Destination.DEFAULT_BROKER).stream()
                        .filter(stream -> !stream.foreign() && stream.name().startsWith(domain.category("")))
                        .toList();
    }

    private void rewrite(
            RewritableStreams broker, String stream, long limit, StoredCopies.Rewrite rewrite, Runnable afterEachPage) {
        Set<String> movedAggregates = new HashSet<>();
        Set<String> appended = new HashSet<>();
        String after = null;
        // Going on to the present end would never stop under steady traffic. What the relay puts in front of an
        // appended copy is
        // looked at too, since it may have to go behind that.
        long left = broker.lengthOf(stream);
        for (; left > 0 || !appended.isEmpty(); afterEachPage.run()) {
            List<StreamConsumer.Entry> page = broker.entriesOf(stream, after, PAGE, limit);
            if (page.isEmpty()) {
                return;
            }
            left -= page.size();
            for (StreamConsumer.Entry entry : page) {
                after = entry.id();
                boolean isAheadOfCopy = !appended.remove(entry.id()) && !appended.isEmpty();
                Optional<Copy> erased = rewrite.apply(
                        Copy.ofMessage("The entry " + entry.id() + " of " + stream, "", entry.body(), ""));
                if (erased.isPresent() || (isAheadOfCopy && movedAggregates.contains(aggregateOf(entry)))) {
                    broker.replace(stream, entry.id(), erased.map(Copy::content).orElse(entry.body()))
                            .ifPresent(appended::add);
                    Optional.of(aggregateOf(entry))
                            .filter(aggregate -> !aggregate.isEmpty())
                            .ifPresent(movedAggregates::add);
                }
            }
        }
    }

    /** Empty if it names none, or cannot be read, as one that has been cut cannot. */
    private String aggregateOf(StreamConsumer.Entry entry) {
        try {
            return reader.read(entry.body(), "").metadata().storedStream();
        } catch (RuntimeException unreadable) {
            return "";
        }
    }
}
