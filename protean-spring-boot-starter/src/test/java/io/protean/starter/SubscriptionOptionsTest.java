package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Account;
import io.protean.SubscriptionProfile;
import io.protean.SubscriptionType;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscriber;
import io.protean.annotation.Subscription;
import io.protean.exception.ConfigurationException;
import io.protean.internal.memory.InMemory;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.Problems;
import io.protean.internal.model.options.Level;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.Setting;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.runtime.DomainSettings;
import io.protean.spring.internal.properties.SettingsReader;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.env.SimpleCommandLinePropertySource;
import org.springframework.core.env.StandardEnvironment;

/** From annotations and properties to resolved options. Other tests show what each option does. */
@ExtendWith(OutputCaptureExtension.class)
class SubscriptionOptionsTest {

    private static final String SERVER = "protean.server.";

    static class Listening {
        @Handle
        void on(Account.Closed event) {}
    }

    @EventHandler
    static class Plain extends Listening {}

    @EventHandler(profile = SubscriptionProfile.PRODUCTION)
    @Subscription(messagesPerTick = 200)
    static class Tuned extends Listening {}

    @EventHandler(profile = SubscriptionProfile.FAST)
    static class Quick extends Listening {}

    @Projector(profile = SubscriptionProfile.PROJECTION)
    static class Summary extends Listening {}

    @EventHandler
    @Subscription(enableDlq = false)
    static class Special extends Listening {}

    @EventHandler(type = SubscriptionType.EVENT_STORE, sourceStream = "user_actions")
    static class Filtered extends Listening {}

    @EventHandler(type = SubscriptionType.EVENT_STORE, profile = SubscriptionProfile.FAST)
    @Subscription(
            retryDelay = "soon",
            concurrency = 0,
            maxRetries = {1, 2})
    static class Contradictory extends Listening {}

    @EventHandler(type = SubscriptionType.EVENT_STORE)
    @Subscription(enableDlq = true)
    static class Incompatible extends Listening {}

    @Subscription(maxRetries = 9)
    static class Patient extends Listening {}

    @EventHandler
    static class Heir extends Patient {}

    @EventHandler(type = SubscriptionType.STREAM)
    static class Streaming extends Listening {}

    @Subscriber(stream = "payments", broker = "bank")
    static class Payments {
        @Handle
        void on(Map<String, Object> message) {}
    }

    @Test
    void example1AnExplicitOptionWinsOverItsProfile() {
        assertThat(values(resolve(Tuned.class)))
                .contains(
                        "subscription-type=stream",
                        "messages-per-tick=200",
                        "blocking-timeout=5000ms",
                        "max-retries=3",
                        "retry-delay=1000ms",
                        "enable-dlq=true");
    }

    @Test
    void example2TheFastProfile() {
        assertThat(values(resolve(Quick.class)))
                .contains(
                        "subscription-type=stream",
                        "messages-per-tick=10",
                        "blocking-timeout=100ms",
                        "max-retries=2",
                        "retry-delay=0ms",
                        "enable-dlq=true");
    }

    @Test
    void example3TheProjectionProfile() {
        assertThat(values(resolve(Summary.class)))
                .contains(
                        "subscription-type=event-store",
                        "messages-per-tick=100",
                        "tick-interval=0ms",
                        "position-update-interval=10",
                        "enable-dlq=false");
    }

    @Test
    void example4EachValueRemembersItsLevel() {
        SubscriptionSettings settings = resolve(
                Special.class,
                SERVER + "default-subscription-profile=production",
                SERVER + "subscriptions.Special.messages-per-tick=500",
                SERVER + "subscriptions.Special.max-retries=10");

        assertThat(values(settings))
                .contains(
                        "subscription-type=stream",
                        "messages-per-tick=500",
                        "max-retries=10",
                        "enable-dlq=false",
                        "blocking-timeout=5000ms",
                        "retry-delay=1000ms");
        assertThat(List.of(Option.ENABLE_DLQ, Option.MAX_RETRIES, Option.TYPE, Option.CONCURRENCY))
                .extracting(option -> settings.resolved().get(option).level())
                .containsExactly(
                        Level.SUBSCRIPTION_ANNOTATION, Level.HANDLER_SECTION, Level.SERVER_PROFILE, Level.BUILT_IN);
    }

    @Test
    void example5AnOriginStreamWithTheInheritedDlqOff() {
        assertThat(values(resolve(Filtered.class, SERVER + "default-subscription-profile=production")))
                .contains("subscription-type=event-store", "origin-stream=user_actions", "enable-dlq=false");
    }

    @ParameterizedTest
    @CsvSource({
        "'', 10, 1000, 5000, 3, 1000, true, 10",
        "production, 100, 0, 5000, 3, 1000, true, 10",
        "fast, 10, 0, 100, 2, 0, true, 5",
        "batch, 500, 0, 10000, 5, 2000, true, 50",
        "debug, 1, 1000, 1000, 1, 0, false, 1"
    })
    void theStreamProfilesAndTheDefaults(
            String profile, int batch, int tick, int block, int retries, int delay, boolean dlq, int interval) {
        assertThat(values(resolve(Plain.class, SERVER + "default-subscription-profile=" + profile)))
                .containsExactlyInAnyOrder(
                        "subscription-type=stream",
                        "messages-per-tick=" + batch,
                        "tick-interval=" + tick + "ms",
                        "blocking-timeout=" + block + "ms",
                        "max-retries=" + retries,
                        "retry-delay=" + delay + "ms",
                        "enable-dlq=" + dlq,
                        "position-update-interval=" + interval,
                        "concurrency=1",
                        "partitions=1",
                        "hold-aggregate=false",
                        "retry-multiplier=1.0",
                        "max-retry-delay=300000ms",
                        "circuit-breaker-reset=60000ms");
    }

    @Test
    void eachLevelWinsOverThoseBelowIt() {
        String serverProfile = SERVER + "default-subscription-profile=batch";
        String serverKey = SERVER + "messages-per-tick=5";
        String sectionProfile = SERVER + "subscriptions[ledger.Plain].profile=debug";
        String sectionKey = SERVER + "subscriptions[ledger.Plain].messages-per-tick=4";

        assertThat(List.of(
                        resolve(Plain.class, serverProfile),
                        resolve(Plain.class, serverProfile, serverKey),
                        resolve(Plain.class, serverProfile, serverKey, sectionProfile),
                        resolve(Plain.class, serverProfile, serverKey, sectionProfile, sectionKey),
                        resolve(Quick.class, serverKey, SERVER + "subscriptions.quick.messages-per-tick=4")))
                .extracting(settings -> settings.get(Option.MESSAGES_PER_TICK) + " "
                        + settings.resolved().get(Option.MESSAGES_PER_TICK).level())
                .containsExactly(
                        "500 SERVER_PROFILE",
                        "5 SERVER",
                        "1 HANDLER_SECTION",
                        "4 HANDLER_SECTION",
                        "10 HANDLER_PROFILE");
        assertThat(resolve(Filtered.class, SERVER + "subscriptions.Filtered.profile=fast")
                        .resolved()
                        .get(Option.TYPE))
                .extracting(Setting::value, Setting::level)
                .containsExactly(SubscriptionType.EVENT_STORE, Level.HANDLER_TYPE);
        assertThat(resolve(Plain.class, serverProfile, SERVER + "default-subscription-type=event_store")
                        .usesBroker())
                .isFalse();
    }

    @Test
    void eachKindOfSubscriptionHasItsOwnServerSection() {
        String[] settings = {
            SERVER + "stream-subscription.max-retries=11",
            SERVER + "event-store-subscription.max-retries=12",
            SERVER + "broker-subscription.max-retries=13",
            SERVER + "partitions=4",
            "protean.brokers.bank.url=redis://127.0.0.1:1"
        };

        assertThat(List.of(Plain.class, Filtered.class, Payments.class))
                .extracting(handler -> resolve(handler, settings))
                .extracting(resolved -> resolved.get(Option.MAX_RETRIES) + "/" + resolved.get(Option.PARTITIONS))
                .containsExactly("11/4", "12/4", "13/1");
    }

    @Test
    void whatHasNoEffectIsLogged(CapturedOutput output) {
        resolve(
                Tuned.class,
                SERVER + "subscriptions.Tuned.messages-per-tick=7",
                SERVER + "stream-subscription.max-retries=9",
                SERVER + "subscriptions.Tuned.dlq-retention=1d");
        resolve(Filtered.class, SERVER + "subscriptions.Filtered.blocking-timeout=1s");

        assertThat(output.getOut())
                .contains(
                        "protean.server.subscriptions.Tuned.messages-per-tick is shadowed for ledger.Tuned",
                        "protean.server.stream-subscription.max-retries is shadowed for ledger.Tuned",
                        "have no effect until protean.server.dlq.enabled is true",
                        "Filtered.blocking-timeout has no effect",
                        "The published events [Ledger.Closed.v1] stay within this domain");
    }

    @EventHandler
    @Subscription(
            holdAggregate = true,
            retryMultiplier = 1.5,
            maxRetryDelay = "9s",
            circuitBreakerThreshold = 4,
            circuitBreakerReset = "7s",
            handlerTimeout = "3s")
    static class Resilient extends Listening {}

    @ParameterizedTest
    @CsvSource({
        "Resilient,",
        "Plain, ''",
        "Plain, stream-subscription.",
        "Plain, subscriptions.Plain.",
        "Summary, event-store-subscription.",
        "Payments, broker-subscription.",
        "Payments, ''"
    })
    void theOptionsAboutFailuresWorkAtEveryLevel(String handler, String level) throws ClassNotFoundException {
        List<String> options = List.of(
                "hold-aggregate=true",
                "retry-multiplier=1.5",
                "max-retry-delay=9000ms",
                "circuit-breaker-threshold=4",
                "circuit-breaker-reset=7000ms",
                "handler-timeout=3000ms");
        String[] settings = Stream.concat(
                        options.stream().filter(option -> level != null).map(option -> SERVER + level + option),
                        Stream.of("protean.brokers.bank.url=redis://bank"))
                .toArray(String[]::new);

        assertThat(values(resolve(Class.forName(getClass().getName() + "$" + handler), settings)))
                .containsAll(options);
    }

    @Test
    void theirDefaultsChangeNothingAndZeroTurnsOffWhatIsInherited() {
        SubscriptionSettings settings = resolve(
                Plain.class,
                SERVER + "handler-timeout=1s",
                SERVER + "circuit-breaker-threshold=2",
                SERVER + "subscriptions.Plain.handler-timeout=0",
                SERVER + "subscriptions.Plain.circuit-breaker-threshold=0",
                SERVER + "subscriptions.Plain.retry-delay=1h");

        assertThat(settings.handlerTimeout()).isEmpty();
        assertThat(settings.hasCircuitBreaker()).isFalse();
        assertThat(settings.longestRetryDelay()).hasHours(1);
    }

    @Test
    void ofHoldingAndSkippingTheOneNearerToTheHandlerWinsAndTheLogSaysSo(CapturedOutput output) {
        assertThat(values(resolve(Resilient.class, SERVER + "default-subscription-profile=debug")))
                .contains("hold-aggregate=true", "enable-dlq=true");
        assertThat(values(resolve(Special.class, SERVER + "hold-aggregate=true")))
                .contains("hold-aggregate=false", "enable-dlq=false");
        resolve(Quick.class, SERVER + "retry-multiplier=2", SERVER + "subscriptions.Quick.circuit-breaker-reset=1s");

        assertThat(output.getOut())
                .contains(
                        "ledger.Resilient keeps its dead letters in spite of",
                        "ledger.Special holds no aggregate in spite of",
                        "retry-multiplier has no effect",
                        "circuit-breaker-reset has no effect");
    }

    @Test
    void aSuperclassGivesItsOptionsWithItsMethods() {
        assertThat(values(resolve(Heir.class))).contains("max-retries=9");
    }

    @Test
    void whatReadsAStreamKeepsItsDeadLettersUnderTheProjectionProfile() {
        assertThat(List.of(Streaming.class, Payments.class))
                .allMatch(handler -> resolve(
                                handler,
                                SERVER + "default-subscription-profile=projection",
                                "protean.brokers.bank.url=redis://bank")
                        .keepsDeadLetters());
    }

    @Test
    void whatCanHaveNoEffectIsWarnedOf(CapturedOutput output) {
        resolve(Filtered.class, "protean.brokers.spare.url=redis://spare");

        assertThat(output.getOut())
                .contains(
                        "names user_actions, which is no category of this domain", "protean.brokers.spare is not used");
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                mistake(
                        Plain.class,
                        "protean.enable-outbox is true, but",
                        "protean.enable-outbox=true",
                        SERVER + "default-subscription-type=event-store"),
                mistake(Plain.class, "protean.enable-outbox is false, but", "protean.enable-outbox=false"),
                mistake(Plain.class, "names the broker 'nonexistent'", "protean.outbox.external-brokers=nonexistent"),
                mistake(
                        Plain.class,
                        "Use one of: stream, event-store",
                        SERVER + "subscriptions.Plain.subscription-type=invalid"),
                mistake(
                        Plain.class,
                        "Use one of: production, fast, batch, debug, projection",
                        SERVER + "default-subscription-profile=none"),
                mistake(Plain.class, "the nearest is Plain", SERVER + "subscriptions.Plane.max-retries=1"),
                mistake(
                        Plain.class,
                        "the nearest real one is protean.server.subscriptions.Plain.max-retries",
                        SERVER + "subscriptions.Plain.max-retry=1"),
                mistake(
                        Plain.class,
                        "Plain.profile means stream",
                        SERVER + "subscriptions.Plain.profile=fast",
                        SERVER + "subscriptions.Plain.subscription-type=event-store"),
                mistake(Plain.class, "protean.server.messages-per-tick is 0", SERVER + "messages-per-tick=0"),
                mistake(
                        Plain.class,
                        "is 'Account', which is no stream category",
                        SERVER + "subscriptions.Plain.origin-stream=Account"),
                mistake(
                        Plain.class,
                        "both set the options of ledger.Plain",
                        SERVER + "subscriptions.Plain.max-retries=1",
                        SERVER + "subscriptions[ledger.Plain].max-retries=2"),
                mistake(Resilient.class, "keeps none", SERVER + "subscriptions.Resilient.enable-dlq=false"),
                mistake(
                        Plain.class,
                        "keeps none",
                        SERVER + "hold-aggregate=true",
                        SERVER + "stream-subscription.enable-dlq=false"),
                mistake(Plain.class, "retry-multiplier is 0.5", SERVER + "retry-multiplier=0.5"),
                mistake(Plain.class, "retry-multiplier is NaN", SERVER + "retry-multiplier=NaN"),
                mistake(Plain.class, "or 0 to turn it off", SERVER + "circuit-breaker-threshold=off"),
                mistake(Plain.class, "Set it to at most 36500d", SERVER + "handler-timeout=999999d"),
                mistake(Plain.class, "anything but dlq", SERVER + "priority-lanes.backfill-suffix=dlq"),
                mistake(
                        Plain.class,
                        "protean.brokers.bank.url is missing, or is no Redis URL",
                        "protean.brokers.bank.url=http://user:secret@bank"),
                mistake(
                        Filtered.class,
                        "enable-dlq is true, but an event-store subscription",
                        SERVER + "subscriptions.Filtered.enable-dlq=true"),
                mistake(Incompatible.class, "enable-dlq is true, but an event-store subscription"),
                mistake(Contradictory.class, "profile means stream, but"),
                mistake(Contradictory.class, "has the time 'soon'"),
                mistake(Contradictory.class, "concurrency is 0"),
                mistake(Contradictory.class, "gives one option the values [1, 2]"),
                mistake(Payments.class, "names the broker 'bank'"),
                mistake(
                        Payments.class,
                        "origin-stream is about this domain's events",
                        SERVER + "subscriptions.Payments.origin-stream=order"),
                mistake(Payments.class, "partitions is 2, but", SERVER + "subscriptions.Payments.partitions=2"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    @Tag("slow")
    void aMistakeStopsStartup(Class<?> handler, String message, String[] settings) {
        assertThatThrownBy(() -> resolve(handler, settings))
                .isInstanceOf(ConfigurationException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("secret");
    }

    @Test
    void aDomainWithoutSpringHasTheDefaultsOfTheProperties() {
        DomainSettings fromProperties = read(Plain.class);

        assertThat(InMemory.settings(false, fromProperties.subscriptions()))
                .usingRecursiveComparison()
                .ignoringFields(
                        "subscriptions", "engine.checkpointInterval", "engine.keepsJvmAlive", "aggregateCacheSize")
                .isEqualTo(fromProperties);
    }

    private static Arguments mistake(Class<?> handler, String message, String... settings) {
        return Arguments.of(handler, message, settings);
    }

    private static SubscriptionSettings resolve(Class<?> handler, String... settings) {
        return read(handler, settings).subscriptions().get("ledger." + handler.getSimpleName());
    }

    private static DomainSettings read(Class<?> handler, String... settings) {
        StandardEnvironment environment = new StandardEnvironment();
        environment
                .getPropertySources()
                .addFirst(new SimpleCommandLinePropertySource(
                        Stream.of(settings).map("--"::concat).toArray(String[]::new)));
        ConfigurationPropertySources.attach(environment);
        Problems problems = new Problems();
        DomainSettings read = new SettingsReader(SettingsReader.bind(environment, problems), problems)
                .read(DomainModel.read("ledger", List.of(handler), problems), true);
        problems.throwIfAny();
        return read;
    }

    private static List<String> values(SubscriptionSettings settings) {
        return settings.resolved().values().stream()
                .map(setting -> setting.option().key() + "=" + Option.spell(setting.value()))
                .toList();
    }
}
