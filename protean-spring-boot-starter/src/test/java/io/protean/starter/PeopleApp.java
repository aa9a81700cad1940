package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.people.People;
import io.protean.Erasure;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Starts the application that has personal data. */
final class PeopleApp {

    static final Duration PATIENCE = Duration.ofSeconds(15);

    private PeopleApp() {}

    static Map<String, String> fresh(Storage storage) {
        Map<String, String> servers = storage.fresh();
        if (storage != Storage.MEMORY) {
            Servers.sql(servers).sql(People.TABLES).update();
        }
        return servers;
    }

    static App start(Map<String, String> servers, String... settings) {
        Map<String, String> properties = new HashMap<>(servers);
        properties.put("spring.application.name", "people");
        properties.put("spring.flyway.enabled", "false");
        properties.put("protean.snapshot-threshold", "2");
        return App.start(List.of(People.class), properties, settings);
    }

    static People.Join join(String id) {
        return new People.Join(id, id + "-secret@example.com", new People.Address(id + "-secret street", "Bern"));
    }

    static String write(App app, String id, String text) {
        return app.domain().process(new People.Write(id, text));
    }

    static void raise(App app, String member, Object event) {
        app.domain()
                .inUnitOfWork(
                        () -> app.repository(People.Member.class).get(member).note(event));
    }

    static Erasure.Request forget(App app, Object subjects) {
        Erasure.Request request = app.bean(Erasure.class).forget(subjects);
        assertThat(request.await(PATIENCE))
                .as(() -> request.progress().toString())
                .isTrue();
        return request;
    }

    static People.Script scriptOf(App app) {
        return app.bean(People.Script.class);
    }
}
