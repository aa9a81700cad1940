package io.protean.spring.internal.cli;

import io.protean.internal.contract.Ir;
import io.protean.internal.contract.IrElement;
import io.protean.internal.contract.IrJson;
import io.protean.internal.schema.AsyncApi;
import io.protean.internal.schema.Brokers;
import io.protean.internal.schema.JsonSchemas;
import io.protean.internal.workspace.OutputFile;
import io.protean.internal.workspace.Workspace;
import io.protean.spring.internal.wiring.Inspection;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;

@Command(name = "schema", description = "Describe the data as JSON Schema and AsyncAPI.")
record SchemaCommand(Host host, Terminal terminal) {
    private static final String UNVERSIONED = "unversioned";

    @Command(
            description = "Write a JSON Schema for each element under schemas/, and asyncapi.json. It deletes no file.")
    void generate(
            @Mixin IrSource source,
            @Option(
                            names = "--output",
                            paramLabel = "DIRECTORY",
                            defaultValue = Workspace.DEFAULT_DIRECTORY,
                            description = "Default: .protean")
                    Path output) {
        if (source.file == null) {
            Inspection application = host.inspect();
            write(
                    application.ir(),
                    host.buildVersion().orElse(UNVERSIONED),
                    ConfiguredBrokers.in(application.properties()),
                    output);
        } else {
            write(host.ir(source.file), UNVERSIONED, Brokers.UNKNOWN, output);
        }
    }

    private void write(Ir ir, String version, Brokers brokers, Path output) {
        Map<Path, JsonNode> files = new LinkedHashMap<>();
        new JsonSchemas(ir)
                .byPath()
                .forEach((path, schema) -> files.put(output.resolve("schemas").resolve(path), schema));
        files.put(output.resolve("asyncapi.json"), AsyncApi.of(ir, version, brokers));
        files.forEach((file, document) -> OutputFile.write(file, IrJson.write(document)));
        terminal.wrote(files.keySet());
    }

    @Command(description = "Print one element's JSON Schema.")
    void show(
            @Mixin IrSource source,
            @Parameters(paramLabel = "ELEMENT", description = "Its simple name, qualified name or type string.")
                    String name) {
        JsonSchemas schemas = new JsonSchemas(host.ir(source.file));
        IrElement element = Choice.of(
                name,
                "element with a schema",
                schemas.elements(),
                each -> List.of(each.fqn(), each.name(), each.typeString()));
        terminal.print(IrJson.write(schemas.of(element)));
    }
}
