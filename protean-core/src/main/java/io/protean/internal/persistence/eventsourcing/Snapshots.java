package io.protean.internal.persistence.eventsourcing;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.support.text.StorableText;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.core.JacksonException;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

/** Turns the fields of one class into JSON and back. A state that would not come back the same gets no snapshot. */
final class Snapshots<T> {
    private static final Logger logger = LoggerFactory.getLogger(Snapshots.class);

    private final Class<T> type;
    private final String shape;
    private final JsonMapper mapper;
    private final AtomicBoolean warned = new AtomicBoolean();

    Snapshots(Class<T> type, DomainModel model, JsonMapper messages) {
        this.type = type;
        this.shape = SnapshotShape.of(type, model);
        // A replica of an earlier release may restore a snapshot, so none may rely on an order that it would lose.
        this.mapper = MessageMappers.withJacksonsContainers(messages)
                .changeDefaultVisibility(visibility -> visibility
                        .withFieldVisibility(JsonAutoDetect.Visibility.ANY)
                        .withGetterVisibility(JsonAutoDetect.Visibility.NONE)
                        .withIsGetterVisibility(JsonAutoDetect.Visibility.NONE)
                        .withSetterVisibility(JsonAutoDetect.Visibility.NONE))
                .enable(MapperFeature.ALLOW_FINAL_FIELDS_AS_MUTATORS)
                // A business constructor raises events, and must never be taken for the way to build the class.
                .disable(MapperFeature.DETECT_PARAMETER_NAMES)
                .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                .addModule(new SimpleModule("ordered-sets").addAbstractTypeMapping(Set.class, LinkedHashSet.class))
                .build();
    }

    String shape() {
        return shape;
    }

    Optional<EventStreams.Snapshot> take(String stream, long version, T aggregate) {
        try {
            String state = mapper.writeValueAsString(aggregate);
            if (ExactCopy.test(aggregate, mapper.readValue(state, type))) {
                return Optional.of(new EventStreams.Snapshot(stream, shape, version, state));
            }
            warnOnce("its state does not come back the same from JSON");
        } catch (JacksonException failure) {
            warnOnce(StorableText.printable(failure.getOriginalMessage()));
        }
        return Optional.empty();
    }

    Optional<T> restore(EventStreams.Snapshot snapshot) {
        try {
            return Optional.ofNullable(mapper.readValue(snapshot.state(), type));
        } catch (JacksonException damaged) {
            logger.warn(
                    "The snapshot of {} cannot be read, so its events are replayed",
                    StorableText.printable(snapshot.stream()));
            return Optional.empty();
        }
    }

    private void warnOnce(String reason) {
        if (warned.compareAndSet(false, true)) {
            logger.warn(
                    "{} gets no snapshots, so each load replays all its events: {}. Keep its state in plain values, records"
                            + " and collections, with no transient field and no object in two places.",
                    type.getName(),
                    reason);
        }
    }
}
