package io.protean.internal.redis;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.QueryTimeoutException;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/**
 * Replaces Lettuce's shared connection when a call on it times out. Lettuce keeps it until TCP gives up, which takes a quarter
 * of an hour if the server has vanished without closing it, as in a failover.
 */
record SharedConnection(RedisConnectionFactory connections) {

    <R extends @Nullable Object> R call(Supplier<R> call) {
        try {
            return call.get();
        } catch (QueryTimeoutException silence) {
            if (connections instanceof LettuceConnectionFactory lettuce) {
                lettuce.resetConnection();
            }
            throw silence;
        }
    }
}
