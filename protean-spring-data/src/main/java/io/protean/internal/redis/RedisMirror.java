package io.protean.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.broker.Mirror;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A mirror on a Redis stream.
 *
 * @param keys the stream, and the index of its entries
 */
record RedisMirror(Scripts scripts, List<String> keys) implements Mirror {

    private static final String FIRST_AND_LAST_CURSOR = "0";

    @Override
    public Fingerprint fingerprint() {
        List<Long> reply = numbers(run("fingerprint", List.of()));
        return new Fingerprint(reply.get(0), reply.get(1));
    }

    @Override
    public List<Long> missing(List<Long> ids) {
        return numbers(run("missing", ids));
    }

    @Override
    public void add(long id, byte[] body) {
        run("add", List.of(id, body));
    }

    @Override
    public void replace(long id, byte[] body) {
        run("replace", List.of(id, body));
    }

    @Override
    public void remove(List<Long> ids) {
        run("remove", ids);
    }

    @Override
    public Ids ids(@Nullable String from) {
        List<String> reply = run("ids", List.of(requireNonNullElse(from, FIRST_AND_LAST_CURSOR)));
        return new Ids(
                numbers(reply.subList(1, reply.size())),
                reply.get(0).equals(FIRST_AND_LAST_CURSOR) ? null : reply.get(0));
    }

    private List<String> run(String operation, List<?> arguments) {
        List<?> reply =
                (List<?>) scripts.run(Scripts.MIRROR, keys, Stream.concat(Stream.of(operation), arguments.stream()));
        return reply.stream().map(text -> new String((byte[]) text, UTF_8)).toList();
    }

    private static List<Long> numbers(List<String> texts) {
        return texts.stream().map(Long::valueOf).toList();
    }
}
