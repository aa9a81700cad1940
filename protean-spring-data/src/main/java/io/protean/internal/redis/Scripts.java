package io.protean.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.core.io.ClassPathResource;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.RedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;
import org.springframework.data.redis.serializer.RedisSerializer;

/** Runs this package's Lua scripts. Each touches the keys of one hash slot, so it works on a cluster too. */
final class Scripts {

    static final RedisScript<Long> PUBLISH = load("publish.lua", Long.class);
    static final RedisScript<Long> TRIM = load("trim.lua", Long.class);
    static final RedisScript<Long> DROP_GROUPS = load("drop-groups.lua", Long.class);
    static final RedisScript<Long> BACKLOG = load("backlog.lua", Long.class);
    static final RedisScript<?> MIRROR = load("mirror.lua", List.class);
    static final RedisScript<?> REWRITE = load("rewrite.lua", List.class);
    static final RedisScript<?> READ = load("read.lua", List.class);
    static final RedisScript<?> REQUIREMENTS = load("requirements.lua", List.class);

    private final RedisTemplate<String, byte[]> redis = new RedisTemplate<>();
    private final SharedConnection shared;

    Scripts(RedisConnectionFactory connections) {
        shared = new SharedConnection(connections);
        redis.setConnectionFactory(connections);
        redis.setKeySerializer(RedisSerializer.string());
        redis.setValueSerializer(RedisSerializer.byteArray());
        redis.afterPropertiesSet();
    }

    /** Arguments are sent as they are if they are bytes, and otherwise as their text. */
    <R> R run(RedisScript<R> script, List<String> keys, Stream<?> arguments) {
        Object[] bytes = arguments
                .map(argument -> argument instanceof byte[] raw
                        ? raw
                        : argument.toString().getBytes(UTF_8))
                .toArray();
        return shared.call(() -> requireNonNull(redis.execute(script, keys, bytes)));
    }

    /** Read once: a script that is given as a resource is checked for changes on every call. */
    private static <R> RedisScript<R> load(String name, Class<R> result) {
        try {
            return RedisScript.of(new ClassPathResource(name, Scripts.class).getContentAsString(UTF_8), result);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
