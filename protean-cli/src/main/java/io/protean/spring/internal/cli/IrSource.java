package io.protean.spring.internal.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Lets a command work on a stored IR. */
final class IrSource {
    @Option(names = "--ir", paramLabel = "FILE", description = "Read this IR in place of the domain.")
    @Nullable
    Path file;
}
