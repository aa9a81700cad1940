package io.protean.spring.internal.cli;

import io.protean.internal.docs.Markdown;
import io.protean.internal.workspace.OutputFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "docs", description = "Document the domain.")
record DocsCommand(Host host, Terminal terminal) {
    @Command(description = "Print Markdown, with Mermaid diagrams of the clusters and of the flow of messages.")
    void generate(
            @Mixin IrSource source,
            @Option(names = "--output", paramLabel = "FILE", description = "Write it to this file.") @Nullable
                    Path output) {
        String page = Markdown.of(host.ir(source.file));
        if (output == null) {
            terminal.result(Map.of("markdown", page), page.lines().toList());
        } else {
            OutputFile.write(output, page);
            terminal.wrote(List.of(output));
        }
    }
}
