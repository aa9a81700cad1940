package io.protean.internal.handling;

import io.protean.MessageInterceptor;
import io.protean.Metadata;
import io.protean.exception.ConfigurationException;
import io.protean.internal.support.reflect.Reflection;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One call of a handler, as the interceptor at one place in the chain sees it.
 *
 * @param remaining the interceptors that {@link #proceed} runs before the handler
 */
record InterceptedCall(
        MessageInterceptor.Kind kind,
        Object message,
        Metadata metadata,
        Class<?> handler,
        Method method,
        List<MessageInterceptor> remaining,
        Supplier<@Nullable Object> invocation)
        implements MessageInterceptor.Call {

    @Override
    public @Nullable Object proceed() {
        if (remaining.isEmpty()) {
            return invocation.get();
        }
        MessageInterceptor interceptor = remaining.get(0);
        Object result;
        try {
            result = interceptor.intercept(new InterceptedCall(
                    kind, message, metadata, handler, method, remaining.subList(1, remaining.size()), invocation));
        } catch (Exception failure) {
            throw Reflection.rethrow(failure);
        }
        return checked(result, interceptor);
    }

    /** It leaves the message's content out, which may be sensitive. */
    @Override
    public String toString() {
        return metadata.type() + " to " + handler.getSimpleName() + "." + method.getName();
    }

    /** The caller's cast would fail only after the commit. */
    private @Nullable Object checked(@Nullable Object result, MessageInterceptor interceptor) {
        Class<?> declared = method.getReturnType();
        if (declared == void.class
                || kind == MessageInterceptor.Kind.EVENT
                || kind == MessageInterceptor.Kind.TIMEOUT) {
            return null;
        }
        if (result == null
                ? declared.isPrimitive()
                : !Reflection.boxed(declared).isInstance(result)) {
            throw new ConfigurationException("The interceptor "
                    + interceptor.getClass().getName() + " returned "
                    + (result == null ? "null" : "a " + result.getClass().getName()) + " for " + this
                    + ", which returns "
                    + declared.getName() + ". Return that, or what call.proceed() gave.");
        }
        return result;
    }
}
