package io.protean.kafka.internal;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.kafka.common.KafkaException;

/** The clients that a transport has made and that are still open. */
final class OpenClients {

    private final Set<Runnable> closings = new HashSet<>();
    private boolean closed;

    /** Takes what closes a client, and returns what does so promptly, and only once. */
    Runnable add(Runnable closing) {
        synchronized (this) {
            if (!closed) {
                closings.add(closing);
                return () -> close(closing);
            }
        }
        Closing.promptly(List.of(closing));
        throw new KafkaException("The transport has been closed");
    }

    void closeAll() {
        List<Runnable> open;
        synchronized (this) {
            closed = true;
            open = List.copyOf(closings);
            closings.clear();
        }
        Closing.promptly(open);
    }

    private void close(Runnable closing) {
        synchronized (this) {
            if (!closings.remove(closing)) {
                return;
            }
        }
        Closing.promptly(List.of(closing));
    }
}
