package io.protean.spring.internal.cli;

import io.protean.internal.workspace.Workspace;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Where a project keeps its contract files. */
final class WorkspaceOption {
    @Option(names = "--dir", paramLabel = "DIRECTORY", description = "Holds ir.json and config.toml. Default: .protean")
    Path directory = Path.of(Workspace.DEFAULT_DIRECTORY);

    Workspace open() {
        return new Workspace(directory);
    }
}
