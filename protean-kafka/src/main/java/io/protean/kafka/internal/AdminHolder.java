package io.protean.kafka.internal;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;

/** An admin client that is made at first use, and kept, since each new one logs all of its settings. */
final class AdminHolder {

    private static final Duration LEAST_LIFE = Duration.ofSeconds(30);

    private final Map<String, Object> settings;
    private final OpenClients clients;
    private @Nullable Held held;

    private record Held(Admin admin, Runnable closing, long since) {}

    AdminHolder(Map<String, Object> settings, OpenClients clients) {
        this.settings = settings;
        this.clients = clients;
    }

    synchronized Admin get() {
        if (held == null) {
            Admin admin = Admin.create(ClientSettings.named(settings, "admin"));
            held = new Held(admin, clients.add(() -> admin.close(Duration.ZERO)), System.nanoTime());
        }
        return held.admin();
    }

    /** The nodes that it knows may all have moved, and it would repeat a failed login's exception for minutes. */
    synchronized void failed() {
        if (held != null && System.nanoTime() - held.since() > LEAST_LIFE.toNanos()) {
            held.closing().run();
            held = null;
        }
    }
}
