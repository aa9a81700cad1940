package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Account;
import com.example.ledger.Basket;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Script;
import com.example.miswired.MiswiredApplication;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.exception.ConfigurationException;
import io.protean.exception.ExpectedVersionException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.aop.support.AopUtils;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import tools.jackson.databind.JsonNode;

@ExtendWith(OutputCaptureExtension.class)
class WiringTest {

    @Test
    void allMistakesAreReportedAtOnceWithTheirFixesAndNoStackTrace(CapturedOutput output) {
        assertThatThrownBy(() -> App.start(
                        List.of(MiswiredApplication.class), Map.of(), "protean.server.version-retry.max-retrys=1"))
                .isInstanceOf(ConfigurationException.class);

        String report = output.getOut().substring(output.getOut().indexOf("APPLICATION FAILED TO START"));
        assertThat(report.replace("com.example.miswired.MiswiredApplication$", ""))
                .contains(
                        "Lamps.send(Unhandled) sends Unhandled, which has no handler",
                        "Add a @Handle method for Unhandled to a @CommandHandler class",
                        "HandledTwice has two handlers, First.on(HandledTwice) and Second.on(HandledTwice)",
                        "Lamps.count(Count) returns java.util.UUID, but its handler First.on(Count) returns",
                        "Lamps.list(Count) returns java.util.List<java.util.UUID>",
                        "The message Fit holds the entity Bulb in Fit.bulbs",
                        "Lit and SwitchedOn share the type string Ledger.Lit.v1",
                        "OtherWatcher and Watcher share the subscription name watchers",
                        "Unknown property protean.server.version-retry.max-retrys",
                        "the nearest real one is protean.server.version-retry.max-retries",
                        "SwitchedOn would store class names",
                        "Homeless is part of java.lang.String, which is no aggregate",
                        "Nameless has 0 id fields",
                        "Lamp.returnsInsteadOfThrowing() has the wrong signature",
                        "Second.on(Lit) does not take a @Command",
                        "Watcher.on(Lit) is private or static",
                        "The query Colour is no record",
                        "Brightness has two handlers",
                        "Meter.readAgain(Brightness) returns nothing",
                        "Meter.read(Lit) does not take just a @DomainQuery",
                        "OtherWatcher.on(Lit, String) has parameters that nothing supplies",
                        "The @Handle methods of the bean Forgotten would never run",
                        "Forgotten.unwrappable() would run without a unit of work",
                        "@Async would take Escapist.elsewhere() out of its unit of work",
                        "@Transactional on Escapist.strictly() sets a propagation, an isolation")
                .doesNotContain("\tat ");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            protean.event-processing=later              | Use one of: async, sync
            protean.aggregate-cache-size=-1             | protean.aggregate-cache-size is -1
            protean.max-message-size=big                | protean.max-message-size cannot take 'big'
            protean.schema=a"; drop                     | Use at most 63 lower-case letters
            protean.outbox.messages-per-tick=0          | protean.outbox.messages-per-tick is 0. Set it to at least 1
            protean.shutdown-timeout=1s                 | the nearest real one is protean.server.shutdown-timeout
            protean.server.max-retries=5                | protean.server.stream-subscription.max-retries
            protean.domain.name=!!                      | Set protean.domain.name
            spring.datasource.url=jdbc:mysql://db/shop  | leads to mysql, but Protean supports PostgreSQL 14 or newer
            """)
    void aBadSettingStopsStartup(String setting, String message) {
        assertThatThrownBy(() -> App.start(Map.of(), setting)).hasMessageContaining(message);
    }

    @Test
    void aUserNameWithoutAUrlDoesNotQuietlyBecomeMemory() {
        assertThatThrownBy(() -> App.start(Map.of(), "spring.datasource.username=shop"))
                .hasStackTraceContaining("Failed to determine");
    }

    @Test
    void withNoDataSourceItWarnsOnceAndIgnoresStrayVariables(CapturedOutput output) {
        StandardEnvironment environment = new StandardEnvironment();
        String variables = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        environment
                .getPropertySources()
                .replace(
                        variables,
                        new SystemEnvironmentPropertySource(
                                variables,
                                Map.of(
                                        "PROTEAN_PORT",
                                        "tcp://127.0.0.1:80",
                                        "PROTEAN_SERVER_SERVICE_HOST",
                                        "127.0.0.1",
                                        "PROTEAN_DOMAIN_NAME",
                                        "My Ledger")));

        try (App app = new App(new SpringApplicationBuilder(LedgerApplication.class)
                .environment(environment)
                .web(WebApplicationType.NONE)
                .run(
                        "--protean.storeCommands=true",
                        // Boot 4.0 binds no empty section.
                        SpringBootVersion.getVersion().startsWith("4.0.")
                                ? "--protean.migrate=true"
                                : "--protean.outbox=",
                        "--spring.main.lazy-initialization=true"))) {
            String account = app.accounts().openNew();
            app.accounts().deposit(account, 1);

            app.awaitHandledOnce(account, 1);
            assertThat(app.logged("my_ledger::account-")).hasSize(1);
        }
        assertThat(output.getOut()).containsOnlyOnce("nothing is kept");
    }

    @EnableAutoConfiguration
    static class OwnBeans {

        @Bean
        Script script() {
            return new Script();
        }

        @Bean
        DomainRepository<Basket> ownBaskets(Domain domain) {
            return domain.repositoryFor(Basket.class);
        }
    }

    @Test
    void elementsComeFromTheConfiguredPackagesAndTheApplicationsBeansWin() {
        try (App app = App.start(
                List.of(OwnBeans.class),
                Map.of(),
                "protean.domain.packages=com.example.ledger",
                "protean.max-message-size=1KB")) {
            assertThat(app.context()
                            .getBeanNamesForType(
                                    ResolvableType.forClassWithGenerics(DomainRepository.class, Basket.class)))
                    .containsExactly("ownBaskets");
            assertThatThrownBy(() -> app.accounts()
                            .deposit(new Account.Deposit(app.accounts().openNew(), 1, "x".repeat(1000))))
                    .hasMessageContaining("protean.max-message-size allows 1024");
        }
    }

    @Test
    void hidingTheHealthEndpointWarnsThatTheProbesGoWithIt(CapturedOutput output) {
        try (App app = App.start(Map.of(), "spring.main.web-application-type=servlet")) {
            assertThat(output.getOut()).doesNotContain("answer 404");
        }
        try (App app = App.start(
                Map.of(),
                "spring.main.web-application-type=servlet",
                "management.endpoints.web.exposure.include=info")) {
            assertThat(app.http().get("/livez").statusCode()).isEqualTo(404);
            assertThat(output.getOut()).contains("/livez, /readyz and /healthz answer 404");
        }
    }

    interface Greeter {
        void greet(Account.Closed event);
    }

    @EventHandler
    @Transactional
    static class BehindAnInterface implements Greeter {
        static final List<String> GREETED = new CopyOnWriteArrayList<>();

        @Handle
        @Override
        public void greet(Account.Closed event) {
            GREETED.add(event.id());
        }
    }

    @EventHandler
    @Transactional
    static class HiddenByItsInterface implements Greeter {
        @Override
        public void greet(Account.Closed event) {}

        @Handle
        public void on(Account.Deposited event) {}
    }

    @Test
    void aHandlerBehindAJdkProxyIsCalledThroughItsInterfaceOrStopsStartup() {
        String jdkProxies = "spring.aop.proxy-target-class=false";
        try (App app = App.start(List.of(LedgerApplication.class, BehindAnInterface.class), Map.of(), jdkProxies)) {
            String account = app.accounts().openNew();
            app.transactional(() -> app.repository(Account.class).get(account).close());

            assertThat(AopUtils.isJdkDynamicProxy(app.bean(Greeter.class))).isTrue();
            App.eventually().until(() -> BehindAnInterface.GREETED.contains(account));
        }

        assertThatThrownBy(() ->
                        App.start(List.of(LedgerApplication.class, HiddenByItsInterface.class), Map.of(), jdkProxies))
                .hasMessageContaining("HiddenByItsInterface.on(Deposited) is not on an interface");
    }

    @Test
    void versionRetryCanBeTurnedOff() {
        try (App app = App.start(Map.of(), "protean.server.version-retry.enabled=false")) {
            AtomicInteger runs = new AtomicInteger();

            assertThatThrownBy(() -> app.domain().inUnitOfWork(() -> {
                        throw new ExpectedVersionException("conflict " + runs.incrementAndGet());
                    }))
                    .hasMessage("conflict 1");
        }
    }

    @Test
    void everyPropertyIsDescribedForIdesAndInTheManual() throws IOException {
        String manual = Files.readString(Path.of("../docs/configuration.md"));
        String logging = Files.readString(Path.of("../docs/logging.md"));
        List<JsonNode> properties = PublicApi.properties();

        assertThat(properties).hasSizeGreaterThan(10).allSatisfy(property -> {
            assertThat(property.path("description").asString())
                    .as("description of %s", property)
                    .isNotBlank();
            String name = property.get("name").asString();
            if (name.startsWith("protean.logging.")) {
                assertThat(logging).contains("| `" + name.substring("protean.logging.".length()) + "` |");
            } else {
                assertThat(manual).contains("`" + name + "`");
                if (property.has("defaultValue")) {
                    assertThat(manual)
                            .contains("| `" + name + "` | `"
                                    + property.get("defaultValue").asString() + "`");
                }
            }
        });
        assertThat(Pattern.compile("`(protean\\.[a-z.-]+)`")
                        .matcher(manual)
                        .results()
                        .map(key -> key.group(1)))
                .as("properties that the manual names")
                .isSubsetOf(properties.stream()
                        .map(property -> property.get("name").asString())
                        .toList());
    }

    static class SpringListeners {
        @EventListener
        void plain(Account.Deposited event) {}

        @TransactionalEventListener(Account.Closed.class)
        void afterCommit() {}

        @EventListener
        void ofSpringsOwn(ContextRefreshedEvent event) {}
    }

    @Test
    void aSpringListenerForADomainEventIsWarnedOf() {
        try (LogRecords log = new LogRecords("io.protean.spring.internal.wiring");
                App app = App.start(List.of(LedgerApplication.class, SpringListeners.class), Map.of())) {
            assertThat(log.named("listens for Spring application events"))
                    .extracting(LogRecords.Entry::message)
                    .satisfiesExactlyInAnyOrder(
                            warning -> assertThat(warning).contains("plain(", "a Deposited", "@EventHandler"),
                            warning -> assertThat(warning).contains("afterCommit()", "a Closed"));
        }
    }
}
