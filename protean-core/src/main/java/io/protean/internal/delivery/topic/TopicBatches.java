package io.protean.internal.delivery.topic;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.delivery.topic.Publications.Parked;
import io.protean.internal.model.message.OrderingKey;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.text.StorableText;
import io.protean.spi.TopicRecord;
import io.protean.spi.TopicRefusedException;
import io.protean.spi.TopicSender;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends one stream's events, a batch at a time. An event that the broker refuses is parked with the later events of its
 * key, and tried again now and then, so that it holds up no other aggregate.
 */
final class TopicBatches {

    private static final Logger logger = LoggerFactory.getLogger(TopicBatches.class);
    private static final Duration RETRY_AFTER = Duration.ofSeconds(10);

    /** Each refusal costs a new sender, which must leave time for the events that are not refused. */
    private static final Duration BETWEEN_RETRIES = Duration.ofSeconds(1);

    private static final int MOST_PARKED_AT_ONCE = 100;
    private static final long MOST_PARKED_BYTES_AT_ONCE = 4 * 1024 * 1024;

    private final TopicOutlet outlet;
    private final Publications publications;
    private final Publications.Turn turn;
    private final String topic;
    private Deadline nextRetry = Deadline.in(Duration.ZERO);
    private boolean mayHaveParked;
    private boolean failing;

    /** The event that the last batch was refused for, and that the next one parks. */
    private @Nullable Parked refused;

    private record Outgoing(Outbox.Entry entry, TopicRecord content) {

        long key() {
            return OrderingKey.of(requireNonNullElse(content.key(), entry.messageId()));
        }

        Parked parked(@Nullable String cause) {
            return new Parked(entry.position(), key(), entry.messageId(), cause);
        }
    }

    TopicBatches(TopicOutlet outlet, Publications.Turn turn, String topic) {
        this.outlet = outlet;
        this.publications = outlet.publications();
        this.turn = turn;
        this.topic = topic;
    }

    /** Is called for each new sender. */
    void begin(boolean hasParked) {
        mayHaveParked = hasParked;
    }

    Duration untilParkedAreDue() {
        return mayHaveParked ? nextRetry.remaining() : Loop.UNTIL_SIGNALLED;
    }

    /** Returns the stream as it is after the next batch, or nothing if a new sender is needed. */
    Optional<OutboxStream> sendNext(TopicSender sender, OutboxStream stream) {
        long from = stream.published() + 1;
        long last =
                Math.min(stream.head(), stream.published() + outlet.settings().messagesPerTick());
        // Stopping at the refused event keeps a run of such events from being sent over and over.
        long through = refused != null && refused.position() >= from ? Math.min(last, refused.position()) : last;
        List<Outbox.Entry> entries = outlet.outbox().read(stream, from, through);
        long reached =
                entries.isEmpty() ? through : entries.get(entries.size() - 1).position();

        List<Outgoing> batch = outgoing(entries);
        long missing = reached - stream.published() - batch.size();
        List<Parked> parked = takeParked(batch);
        Parked refusal = send(sender, batch, stream);
        if (refusal != null) {
            refused = refusal;
            return Optional.empty();
        }
        if (!publications.advance(turn, stream, reached, parked, RETRY_AFTER)) {
            return Optional.empty();
        }
        refused = null;
        mayHaveParked |= !parked.isEmpty();
        parked.stream().filter(event -> event.cause() != null).forEach(TopicBatches::report);
        if (missing > 0) {
            logger.error(
                    "{} of the positions {} to {} of {} were deleted from the outbox, and are lost",
                    missing,
                    from,
                    reached,
                    stream.name());
        }
        return Optional.of(stream.withPublished(reached));
    }

    /** Tries the parked events of one key, if any are due. Returns false if a new sender is needed. */
    boolean sendParked(TopicSender sender, OutboxStream stream) {
        if (!mayHaveParked || !nextRetry.hasPassed()) {
            return true;
        }
        List<Parked> due = publications.due(stream.id(), MOST_PARKED_AT_ONCE);
        if (due.isEmpty()) {
            mayHaveParked = publications.take(turn).hasParked();
            nextRetry = Deadline.in(BETWEEN_RETRIES);
            return true;
        }
        // What the broker has refused before goes alone, so that its refusal undoes nothing else.
        List<Parked> chosen = due.get(0).cause() != null
                ? due.subList(0, 1)
                : due.stream().takeWhile(event -> event.cause() == null).toList();
        List<Outbox.Entry> entries = read(stream, chosen);
        Parked refusal = send(sender, outgoing(entries), stream);
        if (refusal != null) {
            publications.postpone(stream, refusal.position(), requireNonNull(refusal.cause()), RETRY_AFTER);
            if (chosen.get(0).cause() == null) {
                report(refusal);
            }
            nextRetry = Deadline.in(BETWEEN_RETRIES);
            return false;
        }
        List<Long> sent = entries.stream().map(Outbox.Entry::position).toList();
        // Nothing is read once the timeline has changed, and then nothing is unparked either.
        publications.unpark(stream, sent.isEmpty() ? List.of(chosen.get(0).position()) : sent);
        if (chosen.get(0).cause() != null && !sent.isEmpty()) {
            logger.info("The event {} has now reached {}", chosen.get(0).messageId(), topic);
        }
        return !sent.isEmpty();
    }

    private List<Outbox.Entry> read(OutboxStream stream, List<Parked> events) {
        List<Outbox.Entry> entries = new ArrayList<>();
        long bytes = 0;
        for (Parked event : events) {
            List<Outbox.Entry> found = outlet.outbox().read(stream, event.position(), event.position());
            entries.addAll(found);
            bytes += found.isEmpty() ? 0 : found.get(0).body().length;
            if (found.isEmpty() || bytes >= MOST_PARKED_BYTES_AT_ONCE) {
                break;
            }
        }
        return entries;
    }

    /** An entry has no body if somebody has deleted its row of the log. */
    private List<Outgoing> outgoing(List<Outbox.Entry> entries) {
        return entries.stream()
                .filter(entry -> entry.body().length > 0)
                .map(entry -> new Outgoing(entry, outlet.records().of(entry)))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    /** Removes from a batch what must not be sent yet. */
    private List<Parked> takeParked(List<Outgoing> batch) {
        List<Parked> parked = new ArrayList<>();
        if (!mayHaveParked && refused == null) {
            return parked;
        }
        Set<Long> blocked = new HashSet<>(publications.parkedKeys(
                turn.streamId(), batch.stream().map(Outgoing::key).toList()));
        for (Iterator<Outgoing> events = batch.iterator(); events.hasNext(); ) {
            Outgoing event = events.next();
            String cause =
                    refused != null && refused.messageId().equals(event.entry().messageId()) ? refused.cause() : null;
            if (cause != null || blocked.contains(event.key())) {
                blocked.add(event.key());
                parked.add(event.parked(cause));
                events.remove();
            }
        }
        return parked;
    }

    /** Returns the event that the batch was refused for, or null if all of it has been sent. */
    private @Nullable Parked send(TopicSender sender, List<Outgoing> batch, OutboxStream stream) {
        if (batch.isEmpty()) {
            return null;
        }
        List<Outbox.Entry> entries = batch.stream().map(Outgoing::entry).toList();
        try {
            sender.send(batch.stream().map(Outgoing::content).toList());
        } catch (RuntimeException failure) {
            if (failure instanceof TopicRefusedException refusal
                    && refusal.recordIndex().isPresent()) {
                Outgoing event = batch.get(refusal.recordIndex().getAsInt());
                outlet.observer().failed(topic, List.of(event.entry()), failure, false);
                return event.parked(causeOf(event, refusal, stream));
            }
            if (!Thread.currentThread().isInterrupted()) {
                outlet.observer().failed(topic, entries, failure, !failing);
            }
            failing = true;
            throw failure;
        }
        failing = false;
        outlet.observer().published(topic, entries, entries.size());
        return null;
    }

    private String causeOf(Outgoing event, TopicRefusedException refusal, OutboxStream stream) {
        String id = event.entry().messageId();
        return StorableText.printable("The event " + id + " of " + stream.name() + "-"
                + event.content().key()
                + " is parked, with that aggregate's later events, and is tried again every " + RETRY_AFTER.toSeconds()
                + " seconds, last at " + outlet.observer().clock().instant().truncatedTo(ChronoUnit.SECONDS) + ". "
                + refusal.getMessage() + " To go on without the event, run: protean outbox skip " + id);
    }

    private static void report(Parked event) {
        logger.error("{}", event.cause());
    }
}
