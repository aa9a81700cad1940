package io.protean.internal.model.options;

import static java.util.Objects.requireNonNull;

import io.protean.SubscriptionType;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.DomainName;
import io.protean.internal.model.ElementKind;
import io.protean.internal.model.NearestName;
import io.protean.internal.model.Problems;
import io.protean.internal.model.RelaxedNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives each subscription, for each option, the value of the highest level that sets it. */
public final class OptionResolver {

    /** The manual gives out this name. */
    private static final Logger logger = LoggerFactory.getLogger("io.protean.internal.options.OptionResolver");

    private static final int USUAL_READERS_OF_A_TOPIC = 4;

    /** Up to here, every number divides the stride of a record's ordering key. */
    private static final int MOST_READERS_OF_A_TOPIC = 16;

    private final DomainModel model;
    private final ServerOptions server;
    private final Problems problems;
    private final Set<String> usedSections = new HashSet<>();

    /** Stands for the handler of the asynchronous commands, so that their section is called {@code commands}. */
    private static final class Commands {}

    private OptionResolver(DomainModel model, ServerOptions server, Problems problems) {
        this.model = model;
        this.server = server;
        this.problems = problems;
    }

    /** Returns the settings of all subscriptions, by name. */
    public static Map<String, SubscriptionSettings> resolve(
            DomainModel model, ServerOptions server, Problems problems) {
        server.check(problems);
        OptionResolver resolver = new OptionResolver(model, server, problems);
        Map<String, SubscriptionSettings> resolved = new LinkedHashMap<>();
        model.handlersBySubscription().forEach((name, handler) -> resolved.put(name, resolver.resolve(name, handler)));
        if (!model.commandHandlers().isEmpty()) {
            String name = model.name().commandSubscription();
            resolved.put(name, resolver.resolve(name, Commands.class));
        }
        resolved.values().stream()
                .map(settings -> settings.resolved().get(Option.ORIGIN_STREAM))
                .filter(Objects::nonNull)
                .forEach(origin -> resolver.checkOrigin(origin));
        resolver.reportUnusedSections(model.handlersBySubscription().values());
        return resolved;
    }

    private SubscriptionSettings resolve(String name, Class<?> handler) {
        boolean subscriber = ElementKind.SUBSCRIBER.matches(handler);
        AnnotatedOptions annotated = new AnnotatedOptions(handler, problems);
        List<Setting> own = new ArrayList<>(annotated.settings());
        own.addAll(sectionOf(name, handler));

        // The type decides which of the server's sections applies, and none of those can set it.
        boolean eventStore = handler == Commands.class
                || (!subscriber
                        && requireNonNull(highest(withInherited(own, server.common()))
                                                .get(Option.TYPE))
                                        .value()
                                == SubscriptionType.EVENT_STORE);
        Layer forType = subscriber ? server.subscribers() : eventStore ? server.eventStore() : server.stream();
        List<Setting> all = withInherited(own, forType);
        Map<Option<?>, Setting> winners = highest(all);

        reportShadowed(name, all, winners);
        if (subscriber) {
            force(winners, Option.TYPE, SubscriptionType.STREAM, "a subscriber reads from a broker");
            if (readsTopics(name)) {
                shareTopics(winners);
            } else {
                force(winners, Option.PARTITIONS, 1, "another service's stream cannot be divided up again safely");
            }
            refuse(
                    winners.get(Option.ORIGIN_STREAM),
                    "is about this domain's events, and a subscriber takes another's");
        }
        if (subscriber || handler == Commands.class) {
            Stream.of(Option.START_FROM, Option.ACCEPT_INCOMPLETE_LOG)
                    .forEach(option -> refuse(
                            winners.remove(option), "is about this domain's events, and " + name + " takes none"));
        }
        if (handler == Commands.class) {
            force(winners, Option.TYPE, SubscriptionType.EVENT_STORE, "asynchronous commands never leave the database");
            Stream.of(Option.ORIGIN_STREAM, Option.POSITION_UPDATE_INTERVAL, Option.TICK_INTERVAL)
                    .forEach(option -> refuse(winners.get(option), "is about a stream, and commands come from none"));
            force(winners, Option.HOLD_AGGREGATE, false, "asynchronous commands have no order to keep");
        }
        if (eventStore) {
            force(
                    winners,
                    Option.ENABLE_DLQ,
                    false,
                    "an event-store subscription has no stream to mirror dead letters on");
        } else {
            reconcileHolding(name, winners);
        }
        warnIfIdle(
                name, winners.get(eventStore ? Option.BLOCKING_TIMEOUT : Option.POSITION_UPDATE_INTERVAL), eventStore);
        SubscriptionSettings settings = new SubscriptionSettings(winners, annotated.noRetryFor());
        IdleOptions.of(settings).forEach(reason -> logger.warn("For {}, {}", name, reason));
        logger.debug("{} has {}", name, settings);
        return settings;
    }

    private boolean readsTopics(String subscription) {
        return model.subscribers().stream()
                .anyMatch(subscriber -> subscriber.subscription().equals(subscription)
                        && server.brokersWithTopics()
                                .contains(subscriber.declared().broker()));
    }

    /** Users of a topic expect further replicas to share its partitions, with no setting. */
    private void shareTopics(Map<Option<?>, Setting> winners) {
        Setting partitions = requireNonNull(winners.get(Option.PARTITIONS));
        if (partitions.level() == Level.BUILT_IN) {
            winners.put(
                    Option.PARTITIONS,
                    new Setting(
                            Option.PARTITIONS,
                            USUAL_READERS_OF_A_TOPIC,
                            Level.BUILT_IN,
                            "the default for a topic",
                            false));
        } else if ((Integer) partitions.value() > MOST_READERS_OF_A_TOPIC) {
            force(
                    winners,
                    Option.PARTITIONS,
                    MOST_READERS_OF_A_TOPIC,
                    "a topic is shared among at most " + MOST_READERS_OF_A_TOPIC + " readers");
        }
    }

    private List<Setting> withInherited(List<Setting> own, Layer forType) {
        return Stream.of(
                        own,
                        forType.settings(),
                        server.common().settings(),
                        server.defaultProfile().settings(),
                        Profiles.builtIn())
                .flatMap(List::stream)
                .toList();
    }

    private static Map<Option<?>, Setting> highest(List<Setting> fromHighToLow) {
        Map<Option<?>, Setting> winners = new LinkedHashMap<>();
        fromHighToLow.forEach(setting -> winners.putIfAbsent(setting.option(), setting));
        return winners;
    }

    /** An inherited value gives way in silence. One that was set for this very handler is a mistake. */
    private void force(Map<Option<?>, Setting> winners, Option<?> option, Object value, String reason) {
        Setting winner = requireNonNull(winners.get(option));
        if (!winner.value().equals(value)) {
            if (winner.isSetForThisHandler()) {
                problems.add(
                        winner.source() + " is " + Option.spell(winner.value()) + ", but " + reason,
                        "Remove that setting");
            }
            winners.put(option, new Setting(option, value, Level.BUILT_IN, reason, false));
        }
    }

    /** Nothing can wait behind a message that is skipped, so the option that is set nearer to the handler wins. */
    private void reconcileHolding(String name, Map<Option<?>, Setting> winners) {
        Setting hold = requireNonNull(winners.get(Option.HOLD_AGGREGATE));
        Setting dlq = requireNonNull(winners.get(Option.ENABLE_DLQ));
        if (hold.value().equals(false) || dlq.value().equals(true)) {
            return;
        }
        if (dlq.explicit() && dlq.isSetForThisHandler() == hold.isSetForThisHandler()) {
            problems.add(
                    hold.source() + " holds events behind a dead letter, but with " + dlq.source() + " off " + name
                            + " keeps none",
                    "Remove one of the two");
        } else if (dlq.isSetForThisHandler()) {
            logger.warn("{} holds no aggregate in spite of {}, since {} is off", name, hold.source(), dlq.source());
            force(winners, Option.HOLD_AGGREGATE, false, "it keeps no dead letters");
        } else {
            logger.warn("{} keeps its dead letters in spite of {}, since {} is on", name, dlq.source(), hold.source());
            force(winners, Option.ENABLE_DLQ, true, "events are held behind dead letters");
        }
    }

    private void refuse(@Nullable Setting setting, String reason) {
        if (setting != null && setting.isSetForThisHandler()) {
            problems.add(setting.source() + " " + reason, "Remove it");
        }
    }

    /** A wrong one skips every event. One with a domain's prefix may be another service's, and cannot be checked. */
    private void checkOrigin(Setting origin) {
        String category = origin.value().toString();
        if (category.contains("::")) {
            return;
        }
        if (!DomainName.isCategory(category)) {
            problems.add(
                    origin.source() + " is '" + category + "', which is no stream category",
                    "Use the aggregate's name in snake case, or the category in its @Aggregate");
        } else if (model.messages().values().stream()
                .noneMatch(type -> type.category().equals(model.name().category(category)))) {
            logger.warn(
                    "{} names {}, which is no category of this domain, so every event is skipped",
                    origin.source(),
                    category);
        }
    }

    private static void warnIfIdle(String name, @Nullable Setting setting, boolean eventStore) {
        if (setting != null && setting.isSetForThisHandler()) {
            logger.warn(
                    "{} has no effect, since {} is {} subscription",
                    setting.source(),
                    name,
                    eventStore ? "an event-store" : "a stream");
        }
    }

    private static void reportShadowed(String name, List<Setting> all, Map<Option<?>, Setting> winners) {
        Set<String> reported = new HashSet<>();
        for (Setting setting : all) {
            Setting winner = requireNonNull(winners.get(setting.option()));
            boolean inProperties = setting.level() == Level.HANDLER_SECTION || setting.level() == Level.SERVER;
            if (inProperties && winner.level().isAnnotation() && reported.add(setting.source())) {
                // Overriding a default for all handlers is ordinary; overriding the handler's own section is a
                // surprise.
                logger.atLevel(
                                setting.level() == Level.SERVER
                                        ? org.slf4j.event.Level.INFO
                                        : org.slf4j.event.Level.WARN)
                        .log("{} is shadowed for {} by {}", setting.source(), name, winner.source());
            }
        }
    }

    private List<Setting> sectionOf(String name, Class<?> handler) {
        List<String> keys = server.sections().keySet().stream()
                .filter(key -> RelaxedNames.same(key, name) || RelaxedNames.same(key, handler.getSimpleName()))
                .toList();
        usedSections.addAll(keys);
        List<Setting> settings = keys.stream()
                .flatMap(key -> requireNonNull(server.sections().get(key)).settings().stream())
                .toList();
        if (keys.stream().anyMatch(key -> !RelaxedNames.same(key, keys.get(0)))) {
            problems.add(
                    "The sections " + keys + " of protean.server.subscriptions both set the options of " + name,
                    "Keep one of them");
        }
        return settings;
    }

    private void reportUnusedSections(Collection<Class<?>> handlers) {
        List<String> names = handlers.stream().map(Class::getSimpleName).toList();
        server.sections().keySet().stream()
                .filter(key -> !usedSections.contains(key))
                .forEach(key -> problems.add(
                        "protean.server.subscriptions." + key
                                + " names no event handler, projector, process manager or subscriber",
                        names.isEmpty()
                                ? "Remove it"
                                : "Remove it, or correct it; the nearest is " + NearestName.among(names, key)));
    }
}
