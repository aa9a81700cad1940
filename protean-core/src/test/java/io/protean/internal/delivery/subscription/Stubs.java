package io.protean.internal.delivery.subscription;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.MessageReader;
import java.lang.reflect.Proxy;
import java.util.function.BiFunction;

/** The least that it takes to make a {@link Delivery}. */
public final class Stubs {

    private static final MessageReader READER = new MessageReader(MessageMappers.create(builder -> {}));

    /** It only opens messages. */
    public static final Receiver RECEIVER = only(
            Receiver.class,
            (method, arguments) -> method.equals("asFromOtherService")
                    ? arguments[0]
                    : READER.read((byte[]) arguments[0], (String) arguments[1]));

    private Stubs() {}

    public static byte[] body(String id) {
        return ("{\"data\":{},\"metadata\":{\"headers\":{\"id\":\"" + id + "\",\"type\":\"T\"},\"extensions\":{}}}")
                .getBytes(UTF_8);
    }

    /** Implements the few methods of a port that a test calls. */
    public static <T> T only(Class<T> port, BiFunction<String, Object[], Object> answers) {
        return port.cast(Proxy.newProxyInstance(
                port.getClassLoader(),
                new Class<?>[] {port},
                (proxy, method, arguments) -> answers.apply(method.getName(), arguments)));
    }
}
