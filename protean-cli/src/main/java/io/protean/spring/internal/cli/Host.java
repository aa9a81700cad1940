package io.protean.spring.internal.cli;

import static java.util.Objects.requireNonNullElseGet;

import io.protean.exception.ConfigurationException;
import io.protean.internal.contract.Ir;
import io.protean.internal.model.DomainName;
import io.protean.internal.postgres.PostgresOperations;
import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.schema.SchemaMigration;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.internal.workspace.IrFile;
import io.protean.spring.internal.properties.ProteanProperties;
import io.protean.spring.internal.wiring.BuildVersion;
import io.protean.spring.internal.wiring.Inspection;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/** The application that a command is about. It is started only as far as the command asks. */
final class Host implements AutoCloseable {
    /** No operator expects a look at the dead letters to change the schema. */
    private static final Map<String, String> NO_MIGRATIONS = Map.of(
            "protean.migrate",
            "false",
            "spring.flyway.enabled",
            "false",
            "spring.liquibase.enabled",
            "false",
            "spring.sql.init.mode",
            "never",
            "spring.jpa.hibernate.ddl-auto",
            "none");

    private static final Map<String, String> NO_CONSUMERS = Map.of(
            "protean.server.enabled",
            "false",
            "spring.main.web-application-type",
            "none",
            "spring.main.banner-mode",
            "off",
            "spring.datasource.hikari.minimum-idle",
            "0");

    private final @Nullable SpringApplication around;
    private final Arguments arguments;
    private final RootCommand options;
    private final DomainClasspath classpath = new DomainClasspath();
    private final Supplier<SpringApplication> application = SingletonSupplier.of(this::chooseApplication);
    private final Supplier<ConfigurableEnvironment> environment =
            SingletonSupplier.of(() -> new PartialStart(application.get(), arguments(true, Map.of())).environment());
    private @Nullable ConfigurableListableBeanFactory beans;

    /**
     * Starts nothing yet.
     *
     * @param around the application whose jar was run, or null in the command's own jar
     */
    Host(@Nullable SpringApplication around, Arguments arguments, RootCommand options) {
        this.around = around;
        this.arguments = arguments;
        this.options = options;
    }

    ConfigurableEnvironment environment() {
        return environment.get();
    }

    /** Whether the command runs in the application's own jar, and so can have its beans. */
    boolean hasBeans() {
        return around != null && options.classpath == null;
    }

    /** Reads the domain, with no context. */
    Inspection inspect() {
        if (around == null && options.classpath == null) {
            throw new ConfigurationException(
                    "There is no domain to read. Pass --classpath and --domain, or run the application's own jar: java -jar app.jar protean ...");
        }
        ResourceLoader resources =
                requireNonNullElseGet(application.get().getResourceLoader(), DefaultResourceLoader::new);
        if (options.classpath != null && packages().isEmpty()) {
            throw new ConfigurationException(
                    "Nothing on --classpath says where the domain is. Name its package with --domain.");
        }
        return new Inspection(
                options.classpath == null ? application.get().getAllSources() : packages(), environment(), resources);
    }

    /** Reads the IR from a file if one is given, and otherwise from the domain. */
    Ir ir(@Nullable Path file) {
        return file == null ? inspect().ir() : IrFile.read(file);
    }

    Optional<String> buildVersion() {
        return BuildVersion.of(environment(), application.get().getClassLoader())
                .or(() -> classpath.manifestValue("Implementation-Version"));
    }

    /** The application's beans, with no consumer, no web server and no migration. */
    BeanFactory beans() {
        return beans(NO_MIGRATIONS);
    }

    /** As {@link #beans()}, but asking for the domain migrates the database as startup would. */
    BeanFactory migratingBeans() {
        BeanFactory migrating = beans(Map.of("protean.migrate", "true"));
        tablesOf(migrating);
        return migrating;
    }

    /** Returns the framework's tables, after checking that they are there. */
    PostgresOperations operations() {
        SchemaMigration tables = tablesOf(beans());
        if (!tables.isUpToDate()) {
            throw new ConfigurationException("The schema " + tables.schema().name()
                    + " lacks this version's tables. Run protean db setup, or start the application.");
        }
        String domain = beans().getBean(ProteanProperties.class).domainName(beans().getBean(Environment.class));
        return new PostgresOperations(tables.dataSource(), tables.schema(), DomainName.of(domain), clock());
    }

    ApplicationClock clock() {
        return beans().getBeanProvider(ApplicationClock.class).getIfAvailable(() -> ApplicationClock.SYSTEM);
    }

    /** Starts the whole application. */
    ConfigurableApplicationContext start(Consumer<SpringApplication> customizer, Map<String, String> overrides) {
        customizer.accept(ownApplication());
        return ownApplication().run(arguments(false, overrides).toArray(String[]::new));
    }

    @Override
    public void close() {
        try (classpath) {
            if (beans != null) {
                beans.destroySingletons();
            }
        }
    }

    private BeanFactory beans(Map<String, String> migrations) {
        if (beans == null) {
            Map<String, String> overrides = new HashMap<>(NO_CONSUMERS);
            overrides.putAll(migrations);
            beans = new PartialStart(ownApplication(), arguments(true, overrides)).beans();
        }
        if (beans.getBeanNamesForType(DataSource.class, true, false).length == 0) {
            throw new ConfigurationException(
                    "The application has no data source, so there is nothing stored to work on. Set spring.datasource.url, or the profile that does.");
        }
        return beans;
    }

    /** It connects first, so that a database that is down gets one line and not Hibernate's stack traces. */
    private static SchemaMigration tablesOf(BeanFactory beans) {
        SchemaMigration tables = new SchemaMigration(
                beans.getBean(DataSource.class),
                new Schema(beans.getBean(ProteanProperties.class).schema()));
        tables.checkServer();
        return tables;
    }

    private SpringApplication ownApplication() {
        if (around == null || options.classpath != null) {
            throw new ConfigurationException(
                    "This command needs the application's own beans. Run it with no --classpath, as java -jar app.jar protean ...");
        }
        return around;
    }

    private SpringApplication chooseApplication() {
        if (around != null && options.classpath == null) {
            return around;
        }
        ClassLoader loader =
                options.classpath == null ? getClass().getClassLoader() : classpath.open(options.classpath);
        Thread.currentThread().setContextClassLoader(loader);
        SpringApplication bare = new SpringApplication(new DefaultResourceLoader(loader));
        // Boot would take the version in this jar's manifest for the application's.
        bare.setMainApplicationClass(null);
        bare.setWebApplicationType(WebApplicationType.NONE);
        return bare;
    }

    private List<String> packages() {
        return options.packages.isEmpty()
                ? classpath.manifestValue("Start-Class").map(ClassUtils::getPackageName).stream()
                        .toList()
                : options.packages;
    }

    private List<String> arguments(boolean quiet, Map<String, String> overrides) {
        // DevTools would run main again, without the command.
        System.setProperty("spring.devtools.restart.enabled", "false");
        boolean hasOwnLevel = StringUtils.hasText(System.getenv("PROTEAN_LOG_LEVEL"))
                || arguments.properties().stream().anyMatch(property -> property.startsWith("--logging.level.root="));
        Map<String, String> all = new HashMap<>(options.logging.properties(quiet && !hasOwnLevel));
        if (!options.packages.isEmpty()) {
            all.put("protean.domain.packages", String.join(",", options.packages));
        }
        all.putAll(overrides);
        return arguments.with(all);
    }
}
