package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.parcels.after.ParcelsAfter;
import com.example.parcels.before.ParcelsBefore;
import com.example.parcels.scales.ParcelsWithScales;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.simple.JdbcClient;

@Servers.Needed
@Tag("slow")
class RollingDeployTest {

    private static final String[] COMMON = {"spring.application.name=post", "spring.flyway.enabled=false"};

    private final Map<String, String> servers = Servers.fresh();
    private final JdbcClient sql = Servers.sql(servers);

    @BeforeEach
    void createTables() {
        sql.sql("create table parcel (id text primary key, version bigint not null)")
                .update();
        sql.sql("create table tracked (id serial, parcel text, what text)").update();
    }

    @Test
    void whatTheOldDeploymentLeftPendingIsHandledByTheNewOneWithItsClassesMoved() {
        try (App old = start(ParcelsBefore.class, "protean.server.enabled=false")) {
            sendOld(old, "p1", new ParcelsBefore.Sent("p1"));
        }

        try (App upgraded = start(ParcelsAfter.class)) {
            awaitTracked("p1", "sent");
        }
    }

    @Test
    void anOldReplicaHoldsWhatOnlyTheNewDeploymentHandlesAndThenHandsOver() {
        try (App old = start(ParcelsBefore.class);
                App newApi = start(ParcelsAfter.class, "protean.server.enabled=false")) {
            sendNew(newApi, "p1", new ParcelsAfter.Delayed("p1"), new ParcelsAfter.Dispatched("p1"));
            sendNew(newApi, "p2", new ParcelsAfter.DispatchedBy("p2", "by bike"));
            sendNew(newApi, "p3", new ParcelsAfter.Weighed("p3"), new ParcelsAfter.Dispatched("p3"));

            awaitTracked("p3", "sent");
            assertThat(old.count("tracked"))
                    .as("p1 waits behind its first event")
                    .isEqualTo(1);

            try (App newWorker = start(ParcelsAfter.class)) {
                awaitTracked("p1", "delayed", "sent");
                awaitTracked("p2", "by bike");

                sendOld(old, "p4", new ParcelsBefore.Sent("p4"));
                awaitTracked("p4", "sent");
                newWorker.awaitIdle();
                assertThat(newWorker.deadLetters().list(0, 1)).isEmpty();
            }
        }
    }

    @Test
    void afterARollbackWhatOnlyTheNewDeploymentHandledBecomesADeadLetter() {
        try (App upgraded = start(ParcelsAfter.class, "protean.server.enabled=false")) {
            sendNew(upgraded, "p1", new ParcelsAfter.Delayed("p1"), new ParcelsAfter.Dispatched("p1"));
        }

        try (App rolledBack = start(ParcelsBefore.class, "protean.server.handover-timeout=3s")) {
            assertThat(rolledBack.awaitDeadLetters(1).get(0).type()).isEqualTo("Post.Delayed.v1");
            awaitTracked("p1", "sent");
        }
    }

    @Test
    void aTypeThatWasDroppedOnPurposeIsAcknowledgedUntilTheOldDeploymentComesBack() {
        try (App oldApi = start(ParcelsWithScales.class, "protean.server.enabled=false");
                App current = start(ParcelsBefore.class)) {
            weighAndSend(oldApi, "p1");
            awaitTracked("p1", "sent");

            try (App rolledBackApi = start(ParcelsWithScales.class, "protean.server.enabled=false")) {
                weighAndSend(rolledBackApi, "p2");
                App.eventually().until(() -> current.count("protean_system.held_messages") == 2);
            }
            try (App rolledBack = start(ParcelsWithScales.class)) {
                awaitTracked("p2", "weighed", "sent");
                assertThat(rolledBack.deadLetters().list(0, 1)).isEmpty();
            }
        }
    }

    private static void weighAndSend(App app, String id) {
        ParcelsWithScales.Parcel parcel = new ParcelsWithScales.Parcel();
        parcel.id = id;
        parcel.weighAndSend();
        app.repository(ParcelsWithScales.Parcel.class).add(parcel);
    }

    private App start(Class<?> deployment, String... settings) {
        return App.start(
                List.of(deployment),
                servers,
                Stream.concat(Stream.of(COMMON), Stream.of(settings)).toArray(String[]::new));
    }

    private static void sendOld(App app, String id, Object event) {
        ParcelsBefore.Parcel parcel = new ParcelsBefore.Parcel();
        parcel.id = id;
        parcel.note(event);
        app.repository(ParcelsBefore.Parcel.class).add(parcel);
    }

    private static void sendNew(App app, String id, Object... events) {
        ParcelsAfter.Parcel parcel = new ParcelsAfter.Parcel();
        parcel.id = id;
        List.of(events).forEach(parcel::note);
        app.repository(ParcelsAfter.Parcel.class).add(parcel);
    }

    private void awaitTracked(String parcel, String... what) {
        App.eventually()
                .untilAsserted(() -> assertThat(sql.sql("select what from tracked where parcel = ? order by id")
                                .param(parcel)
                                .query(String.class)
                                .list())
                        .containsExactly(what));
    }
}
