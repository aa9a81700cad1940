package io.protean.benchmark.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.tools.ToolProvider;

/** Compiles handlers that do nothing into the package of Protean's contender, since each subscription takes a class. */
final class IdleHandlers {
    private IdleHandlers() {}

    static void compile(int count, Path directory, String classPath) throws IOException {
        String handlers = IntStream.range(0, count)
                .mapToObj(n -> "@EventHandler class Idle" + n + " { @Handle void on(Account.Deposited event) {} }")
                .collect(Collectors.joining("\n"));
        Path source = Files.writeString(
                directory.resolve("Handlers.java"),
                "package io.protean.benchmark.protean.stored; import io.protean.annotation.*;\n" + handlers);
        if (ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-proc:none",
                                "-cp",
                                classPath,
                                "-d",
                                directory.toString(),
                                source.toString())
                != 0) {
            throw new IllegalStateException(source + " does not compile");
        }
    }
}
