package io.protean;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Wraps every call of a handler's method. Interceptors are beans, and the first in {@code @Order} is the outermost.
 *
 * <p>An interceptor runs inside the handler's transaction, as its tenant and its actor, and once for each attempt: a retry runs it
 * again. In a projector's batch it runs for each event, and again for each if the batch is redone. It does not run when an asynchronous
 * command is accepted, nor for a repeat that an idempotency key answers.
 */
@FunctionalInterface
public interface MessageInterceptor {

    /**
     * Handles a call, usually by returning {@link Call#proceed}. An exception refuses the message as the handler's own would. Returning
     * without proceeding counts as having handled it.
     *
     * @return what the caller gets, which must be of the method's return type. It is ignored for an event
     */
    @Nullable
    Object intercept(Call call) throws Exception;

    /** One call of a handler. Applications use this interface and do not implement it, so it can gain methods. */
    interface Call {

        /** What sort of message it is. */
        Kind kind();

        /** The command, the query or the event. For a subscriber it is the method's argument, and for a timeout its name. */
        Object message();

        /** A query is not stored, so its id is new for each call, and its stream is empty. */
        Metadata metadata();

        /** The handler's class as it was written, and not its proxy's. */
        Class<?> handler();

        /** The handler's method, with its annotations. */
        Method method();

        /** Runs the remaining interceptors and the handler. What those throw comes out unchanged, even if it is checked. */
        @Nullable
        Object proceed();
    }

    /** The sorts of message. Later releases may add some. */
    enum Kind {
        COMMAND,
        QUERY,
        /** To an event handler, a projector, a process manager or a subscriber. */
        EVENT,
        /** Of a process manager. */
        TIMEOUT
    }
}
