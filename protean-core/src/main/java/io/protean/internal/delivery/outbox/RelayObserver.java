package io.protean.internal.delivery.outbox;

import io.protean.internal.model.message.Destination;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.model.message.MessageWriter;
import io.protean.internal.observation.Telemetry;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.reflect.Causes;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;

/** Tells the log, the metrics, the traces and the live flow what a relay has done. */
public record RelayObserver(String broker, Telemetry telemetry, MessageReader reader, InstantSource clock) {
    /** Notes a run that was offered to the broker, of which it has taken the first so many. */
    public void published(String stream, List<Outbox.Entry> offered, int taken) {
        Channel.OUTBOX
                .info("outbox.batch_completed")
                .with("stream", stream)
                .with("total", offered.size())
                .with("successful", taken)
                .with("failed", offered.size() - taken)
                .log();
        telemetry.monitor().eventsPublished(taken);
        Instant now = clock.instant();
        for (Outbox.Entry entry : offered.subList(0, taken)) {
            Channel.OUTBOX
                    .debug("outbox.message_published")
                    .with("message_id", entry.messageId())
                    .with("broker", broker)
                    .log();
            Instant written = telemetry.monitor().isOn() ? MessageWriter.timeIn(entry.body()) : null;
            if (written != null) {
                telemetry.monitor().eventPublishedAfter(Duration.between(written, now));
            }
            metadataOf(entry).ifPresent(message -> {
                telemetry.flow().add(flowName("published"), stream, message, null, null);
                if (message.trace() != null && message.trace().sampled()) {
                    telemetry
                            .monitor()
                            .detail("outbox.publish", message.trace())
                            .attribute("stream", stream)
                            .attribute("message.type", message.type())
                            .close();
                }
            });
        }
    }

    /**
     * Notes a run that the broker refused.
     *
     * @param first whether this begins an outage, all of which gets one record
     */
    public void failed(String stream, List<Outbox.Entry> offered, RuntimeException failure, boolean first) {
        telemetry.monitor().publishingFailed(offered.size());
        metadataOf(offered.get(0))
                .ifPresent(message -> telemetry.flow().add(flowName("failed"), stream, message, null, failure));
        if (first) {
            Channel.OUTBOX
                    .warn("outbox.publish_failed")
                    .with("stream", stream)
                    .with("message_id", offered.get(0).messageId())
                    .with("error_type", failure.getClass().getSimpleName())
                    .with("error", Causes.messageOf(failure))
                    .log();
        }
    }

    private String flowName(String outcome) {
        return (broker.equals(Destination.DEFAULT_BROKER) ? "outbox." : "outbox.external_") + outcome;
    }

    private Optional<MessageMetadata> metadataOf(Outbox.Entry entry) {
        try {
            return telemetry.monitor().traces() || telemetry.flow().isWatched()
                    ? Optional.of(reader.read(entry.body(), entry.messageId()).metadata())
                    : Optional.empty();
        } catch (RuntimeException damaged) {
            // Its subscriptions make it a dead letter, with the reason.
            return Optional.empty();
        }
    }
}
