package io.protean.internal.delivery.coordination;

import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.reflect.Causes;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds out whether this replica reaches a broker. Its readers cannot tell, since they run only under a lease. */
public final class BrokerProbe implements Loop.Step {

    private static final Logger logger = LoggerFactory.getLogger(BrokerProbe.class);
    private static final Duration LONGEST_INTERVAL = Duration.ofSeconds(2);

    private final Runnable ping;
    private final Duration patience;
    private boolean everAnswered;
    private volatile @Nullable Deadline answerDue;
    private volatile String state = "unknown";

    /**
     * Creates a probe.
     *
     * @param patience how long the broker may be silent before this replica counts as cut off
     */
    public BrokerProbe(Runnable ping, Duration patience) {
        this.ping = ping;
        this.patience = patience;
    }

    /** Is {@code ok}, {@code unknown} before the first answer, or {@code unavailable} with the cause. */
    public String state() {
        return state;
    }

    boolean isCutOff() {
        Deadline due = answerDue;
        return due != null && due.hasPassed();
    }

    @Override
    public Duration run() {
        if (answerDue == null) {
            answerDue = Deadline.in(patience);
        }
        try {
            ping.run();
            everAnswered = true;
            state = "ok";
            answerDue = null;
        } catch (RuntimeException down) {
            logger.debug("A broker does not answer", down);
            state = "unavailable: " + StorableText.printable(Causes.brief(down));
            if (!everAnswered) {
                answerDue = Deadline.in(Duration.ZERO);
            }
        }
        return Every.shorter(LONGEST_INTERVAL, patience.dividedBy(2));
    }
}
