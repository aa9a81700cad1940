package io.protean.starter;

import io.protean.test.internal.TcpProxy;
import java.util.HashMap;
import java.util.Map;

/** Fresh servers behind proxies, so that a test can hang or cut the application's line to either. */
final class Lines implements AutoCloseable {

    final Map<String, String> direct = Servers.fresh();
    final TcpProxy postgres = new TcpProxy(
            Servers.shared().postgres.host(), Servers.shared().postgres.port());
    final TcpProxy redis =
            new TcpProxy(Servers.shared().redis.host(), Servers.shared().redis.port());

    Map<String, String> proxied() {
        Map<String, String> properties = new HashMap<>(direct);
        properties.compute(
                "spring.datasource.url",
                (key, url) -> url.replaceFirst("//[^/]+/", "//127.0.0.1:" + postgres.port() + "/"));
        properties.put("spring.data.redis.host", "127.0.0.1");
        properties.put("spring.data.redis.port", Integer.toString(redis.port()));
        return properties;
    }

    @Override
    public void close() {
        postgres.close();
        redis.close();
    }
}
