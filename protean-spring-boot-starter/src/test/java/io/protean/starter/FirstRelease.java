package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.springframework.util.FileSystemUtils;

/** The first release and its own ledger, compiled from this repository's history against today's libraries. */
final class FirstRelease {

    private static final String COMMIT = "c272533b17c8aa492df147b6abea0f05cb64bd13";
    private static final List<String> MODULES = List.of(
            "protean-core",
            "protean-spring-data",
            "protean-spring-boot-autoconfigure",
            "protean-spring-actuator",
            "protean-cli");
    private static final String TESTS = "protean-spring-boot-starter/src/test/";
    private static final List<String> LEDGER = List.of(
            TESTS + "java/com/example/ledger",
            TESTS + "java/com/example/alarms",
            TESTS + "java/io/protean/starter/LedgerNode.java",
            TESTS + "java/io/protean/starter/Threads.java");

    private final Path folder = Path.of("target", "first-release").toAbsolutePath();
    private final Path classes = folder.resolve("classes");

    FirstRelease() throws IOException, InterruptedException {
        FileSystemUtils.deleteRecursively(folder);
        Files.createDirectories(classes);
        extract();
        compile();
    }

    /** Has nothing of today's Protean. */
    String classPath() {
        Stream<String> resources = Stream.concat(
                        MODULES.stream().map(module -> module + "/src/main/resources"), Stream.of(TESTS + "resources"))
                .map(path -> folder.resolve(path).toString());
        Stream<String> libraries = Stream.of(
                        System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> entry.endsWith(".jar"))
                .filter(jar -> !Path.of(jar).getFileName().toString().startsWith("protean-"));
        return Stream.of(Stream.of(classes.toString()), resources, libraries)
                .flatMap(entries -> entries)
                .collect(Collectors.joining(File.pathSeparator));
    }

    private void extract() throws IOException, InterruptedException {
        List<Process> pipeline = ProcessBuilder.startPipeline(List.of(
                new ProcessBuilder("git", "-C", "..", "archive", COMMIT),
                new ProcessBuilder("tar", "-x", "-f", "-", "-C", folder.toString())));
        for (Process process : pipeline) {
            String errors = new String(process.getErrorStream().readAllBytes(), UTF_8);
            assertThat(process.waitFor())
                    .as(
                            "The rolling upgrade needs commit %s. Use a whole clone, or git fetch --unshallow. %s",
                            COMMIT, errors)
                    .isZero();
        }
    }

    private void compile() throws IOException {
        List<String> arguments = new ArrayList<>(List.of(
                "-parameters", "-proc:none", "-encoding", "UTF-8", "-d", classes.toString(), "-cp", classPath()));
        for (String root : Stream.concat(MODULES.stream().map(module -> module + "/src/main/java"), LEDGER.stream())
                .toList()) {
            try (Stream<Path> files = Files.walk(folder.resolve(root))) {
                files.map(Path::toString)
                        .filter(file -> file.endsWith(".java") && !file.endsWith("package-info.java"))
                        .forEach(arguments::add);
            }
        }
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments.toArray(String[]::new));
        assertThat(status).as(errors.toString(UTF_8)).isZero();
    }
}
