package io.protean.spring.internal.wiring;

import io.protean.exception.ConfigurationException;
import io.protean.internal.contract.Ir;
import io.protean.internal.contract.IrBuilder;
import io.protean.internal.erasure.marks.MarkCheck;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.Problem;
import io.protean.internal.model.Problems;
import io.protean.internal.model.WiringException;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.ReadBackCheck;
import io.protean.internal.persistence.provider.Databases;
import io.protean.spi.DatabaseModel;
import io.protean.spring.MessageMapperCustomizer;
import io.protean.spring.internal.properties.ProteanProperties;
import io.protean.spring.internal.properties.SettingsReader;
import io.protean.spring.internal.storage.NoDataSourceAutoConfiguration;
import jakarta.validation.Validation;
import jakarta.validation.ValidatorFactory;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;
import org.springframework.context.ApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;
import tools.jackson.databind.json.JsonMapper;

/** An application's domain, read by the code that reads it at startup, with no context and no server. */
public final class Inspection {
    private final ElementScanner scanner;
    private final DeclaredDomain domain;
    private final Problems ofModel = new Problems();
    private final Problems ofSettings = new Problems();

    /**
     * Reads it.
     *
     * @param sources the application's configuration classes, or the names of packages
     */
    public Inspection(Collection<?> sources, ConfigurableEnvironment environment, ResourceLoader resources) {
        ProteanProperties properties = SettingsReader.bind(environment, ofSettings);
        this.scanner = new ElementScanner(BeanDefinitions.of(sources, environment, resources), environment, resources);
        this.domain = DeclaredDomain.read(scanner, properties, ofModel);
        if (domain.model().elements().isEmpty()) {
            Object searched = properties.domain().packages().isEmpty()
                    ? sources
                    : properties.domain().packages();
            throw new ConfigurationException("No element of a domain was found from " + searched
                    + ". Check the package, and that its classes are compiled and on the class path.");
        }
    }

    /** Reads the elements of a running context that has no domain, such as a test slice, and checks nothing. */
    public static DomainModel modelIn(ApplicationContext context) {
        Environment environment = context.getEnvironment();
        ElementScanner scanner = new ElementScanner(
                (ConfigurableListableBeanFactory) context.getAutowireCapableBeanFactory(), environment, context);
        return DeclaredDomain.read(
                        scanner,
                        Binder.get(environment).bindOrCreate("protean", ProteanProperties.class),
                        new Problems())
                .model();
    }

    /** It is incomplete if there are {@link #problems}. */
    public DomainModel model() {
        return domain.model();
    }

    public ProteanProperties properties() {
        return domain.properties();
    }

    /** Fails on a mistake in the model. One in the settings does not matter here. */
    public Ir ir() {
        ofModel.throwIfAny();
        try (ValidatorFactory validators = Validation.buildDefaultValidatorFactory()) {
            return new IrBuilder(
                            model(),
                            mapper(),
                            validators.getValidator(),
                            databaseModels(),
                            properties().eventProcessing() == ProteanProperties.Processing.SYNC)
                    .build();
        }
    }

    public boolean hasIr() {
        return ofModel.all().isEmpty();
    }

    /** Whether it will run on a database, as far as the properties and its own beans tell. */
    public boolean hasDataSource() {
        return NoDataSourceAutoConfiguration.namesDatabase(scanner.environment())
                || Stream.of(DataSource.class, JdbcConnectionDetails.class)
                        .anyMatch(type -> scanner.beans().getBeanNamesForType(type, true, false).length > 0);
    }

    /** All that would stop startup before it connects to anything. */
    public List<Problem> problems() {
        domain.check(scanner, hasDataSource(), ofSettings);
        model().storedTypes()
                .values()
                .forEach(type ->
                        Databases.checkNamed(type, properties().databases().keySet(), ofSettings));
        try {
            JsonMapper mapper = mapper();
            ReadBackCheck.run(model(), mapper);
            MarkCheck.run(model(), mapper, false);
        } catch (WiringException unreadable) {
            unreadable.problems().forEach(ofSettings::add);
        }
        return Stream.concat(ofModel.all().stream(), ofSettings.all().stream()).toList();
    }

    private JsonMapper mapper() {
        List<MessageMapperCustomizer> customizers = create(ResolvableType.forClass(MessageMapperCustomizer.class));
        return MessageMappers.create(mapper -> customizers.forEach(each -> each.customize(mapper)));
    }

    private List<DatabaseModel<?>> databaseModels() {
        return create(ResolvableType.forClass(DatabaseModel.class));
    }

    /** These shape what is stored, so they are the only beans that are created, with those that they depend on. */
    private <T> List<T> create(ResolvableType type) {
        try {
            return scanner.beans()
                    .<T>getBeanProvider(type, false)
                    .orderedStream()
                    .toList();
        } catch (BeansException failure) {
            throw new ConfigurationException(
                    "A " + type.toClass().getSimpleName()
                            + " bean could not be created without starting the application: " + failure.getMessage()
                            + ". Define it in a static @Bean method that needs no auto-configured bean.",
                    failure);
        }
    }
}
