package io.protean;

import java.util.Optional;

/**
 * Is told, once in each maintenance cycle and on one replica, about every dead-letter queue that has reached its
 * threshold. Each listener has its own thread, so one that throws or hangs holds up nothing else.
 */
@FunctionalInterface
public interface DlqAlertListener {

    /** What it throws is logged. */
    void onAlert(Alert alert);

    /** Applications use this interface and do not implement it, so it can gain methods. */
    interface Alert {

        /** The queue, such as {@code shop::order:dlq}. */
        String dlqStream();

        /** The subscription, if it has a threshold of its own. Otherwise the alert is about all that have none. */
        Optional<String> subscription();

        /** How many dead letters there are. */
        long depth();

        /** The number from which an alert is raised. */
        long threshold();
    }
}
