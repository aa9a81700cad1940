package io.protean.starter;

import com.example.helpdesk.Contract;
import com.example.helpdesk.ConversationQueries.CommentsOn;
import com.example.helpdesk.HelpdeskApplication;
import io.protean.CommandOptions;
import io.protean.MessageInterceptor;
import io.protean.Tenant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Starts the helpdesk, and records what its handlers see. */
final class HelpdeskApp {

    static final CommandOptions ACME = CommandOptions.defaults().withTenant("acme");

    private HelpdeskApp() {}

    static class Calls implements MessageInterceptor {
        final List<Call> seen = new CopyOnWriteArrayList<>();
        volatile Consumer<Call> before = call -> {};

        @Override
        public Object intercept(Call call) {
            seen.add(call);
            before.accept(call);
            return call.proceed();
        }
    }

    static App start(Map<String, String> servers, List<Class<?>> more, String... settings) {
        Map<String, String> properties = new HashMap<>(servers);
        properties.put("spring.application.name", "helpdesk");
        properties.put("spring.flyway.locations", "classpath:helpdesk/migration");
        properties.put("protean.server.stream-subscription.retry-delay", "1ms");
        return App.start(
                Stream.concat(Stream.of(HelpdeskApplication.class, Calls.class), more.stream())
                        .toList(),
                properties,
                settings);
    }

    static String commentsIn(App app, String tenant, String issue) {
        return Tenant.call(tenant, () -> app.domain().dispatch(new CommentsOn(issue)));
    }

    static List<String> bookedIn(App app, String tenant, String contract) {
        return Tenant.call(
                tenant,
                () -> app.repository(Contract.class)
                        .findById(contract)
                        .map(Contract::booked)
                        .orElse(List.of()));
    }
}
