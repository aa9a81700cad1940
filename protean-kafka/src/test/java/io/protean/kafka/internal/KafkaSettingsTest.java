package io.protean.kafka.internal;

import static io.protean.kafka.internal.Transports.application;
import static io.protean.kafka.internal.Transports.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.protean.exception.ConfigurationException;
import io.protean.spi.Transport;
import io.protean.spi.TransportFactory;
import io.protean.spi.TransportFactory.Settings;
import io.protean.test.internal.Loopback;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.security.auth.login.AppConfigurationEntry;
import javax.security.auth.login.Configuration;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.kafka.autoconfigure.DefaultKafkaConsumerFactoryCustomizer;
import org.springframework.boot.kafka.autoconfigure.DefaultKafkaProducerFactoryCustomizer;
import org.springframework.boot.kafka.autoconfigure.KafkaConnectionDetails;
import org.springframework.boot.kafka.autoconfigure.SslBundleSslEngineFactory;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslStoreBundle;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;

/** Makes no client, except one for a port where nothing listens. */
class KafkaSettingsTest {

    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final String nowhere = Loopback.ADDRESS + ":" + Loopback.freePort();
    private final ApplicationContextRunner application = application(nowhere);

    @Test
    void connectionDetailsWinThenCustomizersThenTheBrokersProperties() {
        SslBundle bundle = SslBundle.of(SslStoreBundle.NONE);
        ApplicationContextRunner detailed = application
                .withBean(KafkaConnectionDetails.class, () -> details(bundle))
                .withBean(
                        DefaultKafkaProducerFactoryCustomizer.class,
                        () -> factory -> factory.updateConfigs(Map.of("compression.type", "lz4", "batch.size", 1)))
                .withBean(
                        DefaultKafkaConsumerFactoryCustomizer.class,
                        () -> factory -> factory.updateConfigs(Map.of("client.rack", "east")))
                .withPropertyValues("spring.kafka.producer.compression-type=gzip");

        ClientSettings clients = clients(detailed, Map.of("batch.size", "2", "login.plugin.realm", "staff"));

        assertThat(List.of(clients.producer(), clients.consumer(), ClientSettings.admin(clients.producer())))
                .allSatisfy(settings -> assertThat(settings)
                        .containsEntry("bootstrap.servers", List.of("127.0.0.1:1"))
                        .containsEntry("security.protocol", "SSL")
                        .containsEntry(SslBundle.class.getName(), bundle)
                        .containsEntry("ssl.engine.factory.class", SslBundleSslEngineFactory.class)
                        .containsEntry("login.plugin.realm", "staff"));
        assertThat(clients.producer()).containsEntry("compression.type", "lz4").containsEntry("batch.size", "2");
        assertThat(clients.consumer()).containsEntry("client.rack", "east").doesNotContainKey("batch.size");
        assertThat(ClientSettings.admin(clients.producer())).doesNotContainKeys("acks", "batch.size");
    }

    @Test
    void anSslSettingIsNeverHiddenByABundle() {
        ApplicationContextRunner bundled =
                application.withBean(KafkaConnectionDetails.class, () -> details(SslBundle.of(SslStoreBundle.NONE)));

        assertThat(clients(bundled, Map.of("ssl.truststore.location", "other.jks"))
                        .producer())
                .doesNotContainKeys(SslBundle.class.getName(), "ssl.engine.factory.class");
        assertThatThrownBy(() -> clients(bundled, Map.of("ssl.protocol", "TLSv1.3")))
                .hasMessageContainingAll("properties.ssl.protocol", "Set it in the bundle");
    }

    @Test
    void whatTheApplicationSetForItsOwnClientsDoesNoHarm() {
        ClientSettings clients = clients(
                application.withPropertyValues(
                        "spring.kafka.client-id=shop",
                        "spring.kafka.producer.acks=0",
                        "spring.kafka.producer.retries=0",
                        "spring.kafka.properties.interceptor.classes=com.example.Audit",
                        "spring.kafka.properties.request.timeout.ms=600000",
                        "spring.kafka.producer.properties.partitioner.class=com.example.Random",
                        "spring.kafka.producer.properties.transactional.id=own",
                        "spring.kafka.consumer.group-id=own",
                        "spring.kafka.consumer.properties.group.instance.id=one",
                        "spring.kafka.consumer.enable-auto-commit=true",
                        "spring.kafka.consumer.isolation-level=read_uncommitted"),
                Map.of());

        assertThat(clients.producer())
                .doesNotContainKeys("retries", "interceptor.classes", "partitioner.class")
                .containsEntry("acks", "all")
                .containsEntry("request.timeout.ms", 10_000)
                .containsEntry("key.serializer", ByteArraySerializer.class);
        assertThat(clients.consumer())
                .doesNotContainKeys("group.id", "group.instance.id", "interceptor.classes")
                .containsEntry("enable.auto.commit", false)
                .containsEntry("isolation.level", "read_committed");
        assertThat(clients.transactionalId("sender")).isEqualTo("sender");
        assertThat(ClientSettings.named(clients.producer(), "sender").get("client.id"))
                .isNotEqualTo(ClientSettings.named(clients.producer(), "sender").get("client.id"))
                .asString()
                .startsWith("shop-");
    }

    @ParameterizedTest
    @CsvSource({
        "acks, 1, cannot be set",
        "isolation.level, read_uncommitted, cannot be set",
        "group.id, mine, names each group after its subscription",
        "request.timeout.ms, 5, timeout setting",
        "compresion.type, lz4, Write compression.type",
        "bootstrap-servers, a:1, Write bootstrap.servers",
        "producer.batch-size, 1, Write batch.size",
        "compression.type, rar, must be one of",
        "batch.size, big, Not a number",
        "max.in.flight.requests.per.connection, 6, 5 or less",
        "fetch.max.wait.ms, 10000, below the broker's timeout"
    })
    void aPropertyThatCannotTakeEffectIsRefused(String key, String value, String advice) {
        assertThatThrownBy(() -> Transports.of(application, Map.of(key, value), TIMEOUT))
                .isInstanceOf(ConfigurationException.class)
                .hasMessageContainingAll("protean.brokers.company.properties." + key, advice);
    }

    @ParameterizedTest
    @ValueSource(strings = {"spring.kafka.properties.max.request.size=big", "spring.kafka.bootstrap-servers=portless"})
    void aWrongValueOfTheApplicationsIsRefused(String property) {
        assertThatThrownBy(() -> Transports.of(application.withPropertyValues(property), Map.of(), TIMEOUT))
                .isInstanceOf(ConfigurationException.class)
                .hasMessageContainingAll("company", "spring.kafka", "Invalid value");
    }

    @ParameterizedTest
    @ValueSource(strings = {"billing::payment", "", "..", "zahlungsträger"})
    void anIllegalTopicNameIsRefused(String topic) {
        Settings settings = new Settings("company", Map.of(), TIMEOUT, Set.of(), Set.of(topic));

        application.run(context -> assertThatThrownBy(
                        () -> context.getBean(TransportFactory.class).create(settings))
                .isInstanceOf(ConfigurationException.class)
                .hasMessageContainingAll("'" + topic + "'", "<domain>.<aggregate>"));
    }

    @Test
    void theApplicationMayHaveFactoriesOfItsOwn() {
        Map<String, Object> other = Map.of("bootstrap.servers", "127.0.0.1:2");
        ApplicationContextRunner own = application
                .withBean(ProducerFactory.class, () -> new DefaultKafkaProducerFactory<>(other))
                .withBean(ConsumerFactory.class, () -> new DefaultKafkaConsumerFactory<>(other))
                .withBean(KafkaTemplate.class, () -> new KafkaTemplate<>(new DefaultKafkaProducerFactory<>(other)));

        assertThat(clients(own, Map.of()).producer()).containsEntry("bootstrap.servers", List.of(nowhere));
    }

    @Test
    void withoutBootsAutoConfigurationTheRemedyIsNamed() {
        ApplicationContextRunner bare = new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(ProteanKafkaAutoConfiguration.class));

        assertThatThrownBy(() -> Transports.of(bare, Map.of(), TIMEOUT))
                .isInstanceOf(ConfigurationException.class)
                .hasMessageContaining("Stop excluding KafkaAutoConfiguration");
    }

    @Test
    void jaasIsSetUpBeforeAnyClientCanBeMade() {
        application
                .withPropertyValues("spring.kafka.jaas.enabled=true")
                .withBean(EarlyUser.class)
                .run(context ->
                        assertThat(context.getBean(EarlyUser.class).logins).hasSize(1));
        Configuration.setConfiguration(null);
    }

    @Test
    void aServerThatIsDownFailsCallsAndNotTheStart() {
        try (Transport transport = Transports.to(nowhere, Duration.ofMillis(200))) {
            assertThatThrownBy(transport::ping).hasMessageContainingAll("company", nowhere, "did not answer");
            assertThatThrownBy(() -> transport.openSender("sent", "name")).isInstanceOf(KafkaCallException.class);
        }
    }

    private static ClientSettings clients(ApplicationContextRunner application, Map<String, String> properties) {
        List<ClientSettings> made = new ArrayList<>();
        application.run(context ->
                made.add(ClientSettings.of(settings(properties, TIMEOUT), BootSettings.of("company", context))));
        return made.get(0);
    }

    private static KafkaConnectionDetails details(SslBundle bundle) {
        return new KafkaConnectionDetails() {
            @Override
            public List<String> getBootstrapServers() {
                return List.of("127.0.0.1:1");
            }

            @Override
            public SslBundle getSslBundle() {
                return bundle;
            }

            @Override
            public String getSecurityProtocol() {
                return "SSL";
            }
        };
    }

    /** Makes a transport while beans are still being made, as the engine does. */
    static final class EarlyUser {

        private final AppConfigurationEntry[] logins;

        EarlyUser(TransportFactory factory) {
            factory.create(settings(Map.of(), TIMEOUT)).close();
            logins = Configuration.getConfiguration().getAppConfigurationEntry("KafkaClient");
        }
    }
}
