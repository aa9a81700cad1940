package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.library.LibraryApplication;
import com.example.library.LibraryApplication.Book;
import com.example.library.LibraryApplication.Books;
import com.example.library.LibraryApplication.Reader;
import io.protean.test.internal.EmbeddedRedisServer;
import io.protean.test.internal.TcpProxy;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Another Redis becomes the primary. One that is only demoted keeps its connections, and refuses their writes. */
@Servers.Needed
@Tag("slow")
class RedisFailoverTest {

    @AutoClose
    private final EmbeddedRedisServer first = new EmbeddedRedisServer();

    @AutoClose
    private final EmbeddedRedisServer second = new EmbeddedRedisServer();

    @AutoClose
    private final TcpProxy address = new TcpProxy(first.host(), first.port());

    @BeforeAll
    static void needsServersOfItsOwn() {
        Servers.assumeEmbedded();
    }

    @Test
    void deliveryMovesToTheNewPrimary() {
        try (App app = App.start(Servers.fresh(), "spring.data.redis.port=" + address.port())) {
            String account = app.accountWith(1);
            app.awaitHandledOnce(account, 1);

            demoteTheFirst();
            address.redirectTo(second.port());
            app.deposit(account, 1);

            app.awaitHandledOnce(account, 2);
        }
    }

    @Test
    void aProviderWaitsForTheNewPrimaryAndUsesUpNoRetry() {
        try (Redis demoted = new Redis(first);
                App app = App.start(
                        List.of(LibraryApplication.class),
                        Map.of(),
                        "spring.data.redis.host=" + first.host(),
                        "spring.data.redis.port=" + address.port(),
                        "protean.server.stream-subscription.max-retries=0",
                        "protean.databases.cache.provider=redis")) {
            assertThat(app.repository(Reader.class).findById("zoe")).isEmpty();

            demoteTheFirst();
            app.bean(Books.class).add(new Book().lend("zoe"));
            App.eventually().until(() -> demoted.commands().info("errorstats").contains("READONLY"));
            address.redirectTo(second.port());

            App.eventually()
                    .ignoreExceptions()
                    .until(() -> app.repository(Reader.class).get("zoe").loans == 1);
            assertThat(app.deadLetters().list(0, 1)).isEmpty();
        }
    }

    /** Sentinel takes many seconds to find a replica and to agree on a failure. */
    @Test
    @Tag("chaos")
    @Tag("chaos-only")
    void deliveryFollowsSentinel() {
        try (Redis replica = new Redis(second)) {
            replica.commands().replicaof(first.host(), first.port());
            App.eventually().until(() -> replica.commands().info("replication").contains("master_link_status:up"));
        }
        try (EmbeddedRedisServer sentinel = new EmbeddedRedisServer(
                        "--sentinel",
                        "--sentinel monitor ledger " + first.host() + " " + first.port() + " 1",
                        "--sentinel down-after-milliseconds ledger 1000");
                App app = App.start(
                        Servers.fresh(),
                        "spring.data.redis.sentinel.master=ledger",
                        "spring.data.redis.sentinel.nodes=" + sentinel.host() + ":" + sentinel.port())) {
            String account = app.accountWith(10);
            app.awaitHandledOnce(account, 10);

            first.kill();
            app.deposit(account, 10);

            app.awaitHandledOnce(account, 20);
            try (Redis promoted = new Redis(second)) {
                assertThat(promoted.commands().info("replication")).contains("role:master");
            }
        }
    }

    private void demoteTheFirst() {
        try (Redis redis = new Redis(first)) {
            redis.commands().replicaof(second.host(), second.port());
        }
    }
}
