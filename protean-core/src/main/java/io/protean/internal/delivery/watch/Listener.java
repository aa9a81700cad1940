package io.protean.internal.delivery.watch;

import io.protean.Projections;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.logging.OneLineFailure;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One listener of the application, with what it has yet to be told. Whoever tells it something never waits for it. */
final class Listener {

    private static final Logger logger = LoggerFactory.getLogger(Listener.class);

    private final Consumer<Projections.Change> code;
    private final @Nullable String tenant;
    private final Predicate<Projections.Source> mayHearOf;
    private final Executor threads;
    private Notice untold = Notice.NOTHING;
    private boolean running;
    private boolean failed;
    private boolean closed;

    Listener(
            Consumer<Projections.Change> code,
            @Nullable String tenant,
            Predicate<Projections.Source> mayHearOf,
            Executor threads) {
        this.code = code;
        this.tenant = tenant;
        this.mayHearOf = mayHearOf;
        this.threads = threads;
    }

    synchronized void tell(Notice notice) {
        untold = untold.plus(notice.only(mayHearOf));
        if (!running && !untold.equals(Notice.NOTHING)) {
            threads.execute(this::call);
            running = true;
        }
    }

    synchronized void close() {
        closed = true;
    }

    private void call() {
        Notice notice = next(false);
        while (notice != null) {
            notice = next(!callWith(notice));
        }
    }

    private boolean callWith(Notice notice) {
        try (var scope = MessageContext.NOBODY.withTenant(tenant).enter()) {
            code.accept(notice);
            return true;
        } catch (Throwable failure) {
            logger.warn(
                    "A listener of Projections.watch has failed. Its next call tells it to read again.",
                    OneLineFailure.of(failure));
            return false;
        }
    }

    /** One that has failed is not called again before there is news, or it could fail without end. */
    private synchronized @Nullable Notice next(boolean afterFailure) {
        failed |= afterFailure;
        running = !closed && !untold.equals(Notice.NOTHING);
        if (!running) {
            return null;
        }
        Notice notice = failed ? untold.plus(Notice.MISSED) : untold;
        untold = Notice.NOTHING;
        failed = false;
        return notice;
    }
}
