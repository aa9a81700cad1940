package io.protean.spring.internal.observatory;

import io.protean.Subscriptions;
import io.protean.exception.ObjectNotFoundException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the Observatory shows of held messages, and does to them and to subscriptions. */
record ControlViews(Subscriptions subscriptions) {

    Object held(@Nullable String subscription, int page) {
        return MessageViews.pageOf(
                subscription == null
                        ? subscriptions.held(page, MessageViews.PAGE_SIZE)
                        : subscriptions.held(subscription, page, MessageViews.PAGE_SIZE),
                message -> message);
    }

    Object pause(String subscription) {
        subscriptions.pause(subscription);
        return Map.of("paused", subscription);
    }

    Object resume(String subscription) {
        subscriptions.resume(subscription);
        return Map.of("resumed", subscription);
    }

    Object drop(String subscription) {
        subscriptions.drop(subscription);
        return Map.of("dropped", subscription);
    }

    Object retry(long id) {
        return Map.of("retried", found(id, subscriptions.retry(id)));
    }

    Object giveUp(long id) {
        return Map.of("given_up", found(id, subscriptions.giveUp(id)));
    }

    private static long found(long id, boolean exists) {
        if (!exists) {
            throw new ObjectNotFoundException(
                    "There is no held message " + id + ". It may have been handled meanwhile.");
        }
        return id;
    }
}
