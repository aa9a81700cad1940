package io.protean.spring.internal.observatory;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.delivery.status.StatusWatch;
import io.protean.internal.delivery.status.SubscriptionStatus;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.runtime.DomainSettings;
import io.protean.internal.support.text.StorableText;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** What the Observatory shows of the engine and the domain. */
record EngineViews(DomainRuntime runtime, DomainModel model, DomainSettings settings) {
    private record Subscription(
            @JsonUnwrapped SubscriptionStatus status, Map<String, SubscriptionStatus.Resolved> settings) {}

    private record Projector(
            String subscription,
            List<String> projections,
            @Nullable Rebuild rebuild) {}

    private record Rebuild(double fraction, boolean done, long deadLetters) {}

    Object overview() {
        StatusWatch.Sample sample = runtime.engine().status().sample();
        List<Subscription> subscriptions = sample.subscriptions().stream()
                .map(status -> new Subscription(
                        status,
                        Optional.ofNullable(settings.subscriptions().get(status.name()))
                                .map(SubscriptionStatus::resolved)
                                .orElse(Map.of())))
                .toList();
        return Map.of(
                "domain",
                model.declaredName(),
                "replica",
                runtime.engine().replica(),
                "at",
                sample.at(),
                "subscriptions",
                subscriptions,
                "outbox",
                sample.outbox());
    }

    Object domain() {
        return JsonMapper.shared().readTree(runtime.toIr());
    }

    Object flow(long after) {
        List<ObjectNode> batches = runtime.engine().flow().watch(after).stream()
                .map(batch -> ((ObjectNode) JsonMapper.shared().readTree(batch.json()))
                        .put("id", batch.id())
                        .put("at", batch.at().toString()))
                .toList();
        return Map.of("batches", batches);
    }

    Object projections() {
        return Map.of(
                "projectors",
                projectors()
                        .map(projector -> new Projector(
                                projector.subscription(),
                                projector.projections().stream()
                                        .map(Class::getSimpleName)
                                        .toList(),
                                runtime.projections()
                                        .progressOf(projector.type())
                                        .map(progress -> new Rebuild(
                                                progress.fraction(), progress.isDone(), progress.deadLetters()))
                                        .orElse(null)))
                        .toList());
    }

    Object rebuild(String subscription) {
        runtime.projections()
                .rebuild(projectors()
                        .filter(projector -> projector.subscription().equals(subscription))
                        .findFirst()
                        .orElseThrow(() -> new ObjectNotFoundException(
                                "There is no projector " + StorableText.printable(subscription)))
                        .type());
        return Map.of("rebuilding", subscription);
    }

    private Stream<EventHandlerType> projectors() {
        return model.eventHandlers().stream().filter(EventHandlerType::projector);
    }
}
