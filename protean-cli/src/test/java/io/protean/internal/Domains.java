package io.protean.internal;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.example.harbour.Harbour;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import io.protean.internal.contract.Ir;
import io.protean.internal.contract.IrBuilder;
import io.protean.internal.contract.IrJson;
import io.protean.internal.memory.InMemory;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.ElementKind;
import io.protean.internal.model.Problems;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.workspace.IrFile;
import io.protean.spring.internal.wiring.Inspection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.io.DefaultResourceLoader;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Builds and validates the documents that this module's tests are about. */
public final class Domains {
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(
            SpecificationVersion.DRAFT_2020_12,
            registry -> registry.schemaRegistryConfig(
                    SchemaRegistryConfig.builder().formatAssertionsEnabled(true).build()));

    private Domains() {}

    public static Ir harbour() {
        return inspect(Harbour.class, Map.of()).ir();
    }

    public static Inspection inspect(Class<?> application, Map<String, Object> properties) {
        StandardEnvironment environment = new StandardEnvironment();
        environment
                .getPropertySources()
                .addFirst(new MapPropertySource("name", Map.of("spring.application.name", "Free Harbour")));
        environment.getPropertySources().addFirst(new MapPropertySource("test", properties));
        return new Inspection(List.of(application), environment, new DefaultResourceLoader());
    }

    /** The domain of the classes that are nested in one. */
    public static Ir nestedIn(Class<?> holder) {
        Problems problems = new Problems();
        DomainModel model = DomainModel.read(
                "shop",
                Stream.of(holder.getDeclaredClasses())
                        .filter(type -> !ElementKind.of(type).isEmpty())
                        .toList(),
                problems);
        problems.throwIfAny();
        return new IrBuilder(
                        model,
                        MessageMappers.create(mapper -> {}),
                        InMemory.validators().getValidator(),
                        List.of(),
                        false)
                .build();
    }

    public static ObjectNode json(Ir ir) {
        return (ObjectNode) IrJson.MAPPER.readTree(ir.canonicalText());
    }

    /** Returns what finds a value's violations of a schema. */
    public static Function<JsonNode, List<String>> validator(JsonNode schema) {
        var compiled = SCHEMAS.getSchema(schema);
        return value -> compiled.validate(value).stream().map(Object::toString).toList();
    }

    /**
     * A small domain of our own in Python Protean's spelling. Its checksum is that of Python's {@code json.dumps}, and it has the
     * numbers and the letters that Java would write otherwise.
     */
    public static Ir pythonStyle() {
        return IrFile.read(Path.of("src/test/resources/python-style-ir.json"));
    }

    /** A file of Python Protean's, from a folder that may lie beside the project. The test is skipped without it. */
    public static Path upstream(String name) {
        Path file = Path.of("../../shared/upstream/ir", name);
        assumeTrue(Files.exists(file), "Python Protean's " + name + " is not beside the project");
        return file;
    }
}
