package io.protean.internal.workspace;

import io.protean.exception.ConfigurationException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** Writes generated files. */
public final class OutputFile {
    private OutputFile() {}

    /** Replaces a file whole or not at all, and creates its directory. */
    public static void write(Path file, String text) {
        try {
            if (Files.exists(file) && !Files.isRegularFile(file)) {
                Files.writeString(file, text); // A device or a pipe, which must stay one.
                return;
            }
            Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
            Path draft = target.resolveSibling(
                    target.getFileName() + "." + ProcessHandle.current().pid() + ".tmp");
            Files.createDirectories(target.getParent());
            try {
                Files.move(Files.writeString(draft, text), target, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(draft);
            }
        } catch (IOException e) {
            throw new ConfigurationException(file + " cannot be written ("
                    + e.getClass().getSimpleName() + ": " + e.getMessage() + "). Choose another place.");
        }
    }
}
