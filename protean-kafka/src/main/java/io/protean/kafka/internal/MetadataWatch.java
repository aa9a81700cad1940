package io.protean.kafka.internal;

import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Notices that a consumer has new metadata, which it needs before it can fetch from a topic that was made again. It is
 * a deserializer because those are among the few things that a consumer tells.
 */
final class MetadataWatch extends ByteArrayDeserializer implements ClusterResourceListener {

    private final AtomicBoolean changed = new AtomicBoolean();

    @Override
    public void onUpdate(ClusterResource cluster) {
        changed.set(true);
    }

    /** Tells whether it has since the last call. */
    boolean hasChanged() {
        return changed.getAndSet(false);
    }
}
