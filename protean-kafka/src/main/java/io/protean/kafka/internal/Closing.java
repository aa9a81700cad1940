package io.protean.kafka.internal;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Closes a client without waiting for a silent server, which Kafka's own timeouts for closing do not ensure. */
final class Closing {

    /** Time for a client to abort its transaction or deliver its last acknowledgement. */
    static final Duration GRACE = Duration.ofSeconds(1);

    private static final Logger log = LoggerFactory.getLogger(Closing.class);

    private Closing() {}

    static void promptly(Collection<? extends Runnable> closings) {
        List<Thread> threads = closings.stream().map(Closing::start).toList();
        long deadline = System.nanoTime() + GRACE.toNanos();
        // The engine stops a thread by interrupting it, and the JVM may end right after that thread has.
        boolean interrupted = Thread.interrupted();
        try {
            for (Thread thread : threads) {
                TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            interrupted = true;
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private static Thread start(Runnable closing) {
        Thread thread = new Thread(closing, "protean-kafka-close");
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((unused, e) -> log.debug("A Kafka client did not close cleanly", e));
        thread.start();
        return thread;
    }
}
