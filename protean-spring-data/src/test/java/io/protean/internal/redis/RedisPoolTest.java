package io.protean.internal.redis;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettucePoolingClientConfiguration;

class RedisPoolTest {

    @Test
    void aPoolThatTheConsumersWouldDrainStopsStartup() {
        // The factory is never started, so nothing connects. The default pool has eight connections.
        RedisBroker broker = new RedisBroker(new LettuceConnectionFactory(
                new RedisStandaloneConfiguration(), LettucePoolingClientConfiguration.defaultConfiguration()));

        assertThatCode(() -> broker.expectConsumers(6)).doesNotThrowAnyException();
        assertThatThrownBy(() -> broker.expectConsumers(7)).hasMessageContaining("max-active to at least 9");
    }
}
