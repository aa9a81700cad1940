package com.example.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the manual true: its Java is quoted from files that are compiled and run. */
class ManualTest {

    private static final Path ROOT = Path.of("..");
    private static final Pattern JAVA_BLOCK = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
    private static final Pattern TEST_NAME = Pattern.compile("`(\\w+(?:Test|Contract))#(\\w+)`");
    private static final Pattern LINK = Pattern.compile("]\\(([\\w./-]+)(#[\\w-]+)?\\)");

    private static List<Path> sources;

    @BeforeAll
    static void findSources() throws IOException {
        sources = new ArrayList<>();
        try (DirectoryStream<Path> modules = Files.newDirectoryStream(ROOT, "protean-*")) {
            for (Path module : modules) {
                sources.addAll(filesUnder(module.resolve("src"), ".java"));
            }
        }
    }

    static Stream<Path> pages() throws IOException {
        return Stream.concat(Stream.of(ROOT.resolve("README.md")), filesUnder(ROOT.resolve("docs"), ".md").stream());
    }

    /** A line that is only {@code // ...} stands for code that the page leaves out. */
    @ParameterizedTest
    @MethodSource("pages")
    void quotesRealCode(Path page) {
        String allCode = withoutSpaces(sources.stream().map(ManualTest::read).collect(Collectors.joining()));

        List<String> missing = JAVA_BLOCK
                .matcher(read(page))
                .results()
                .flatMap(block -> Stream.of(block.group(1).split("// \\.\\.\\.", -1)))
                .filter(quote -> !allCode.contains(withoutSpaces(quote)))
                .toList();

        assertThat(missing).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void namesTestsAndFilesThatExist(Path page) {
        assertThat(TEST_NAME.matcher(read(page)).results())
                .allSatisfy(name -> assertThat(sources)
                        .as(name.group())
                        .anyMatch(file -> file.endsWith(name.group(1) + ".java")
                                && read(file).contains("void " + name.group(2) + "(")));
        assertThat(LINK.matcher(read(page)).results())
                .allSatisfy(
                        link -> assertThat(page.resolveSibling(link.group(1))).exists());
    }

    @Test
    void theScriptRuns() {
        PrintStream console = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, UTF_8));
        try {
            Script.main(new String[0]);
        } finally {
            System.setOut(console);
        }

        assertThat(printed.toString(UTF_8)).contains("Water the plants");
    }

    private static List<Path> filesUnder(Path directory, String ending) throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.filter(file -> file.toString().endsWith(ending)).toList();
        }
    }

    private static String withoutSpaces(String code) {
        return code.replaceAll("\\s+", "");
    }

    private static String read(Path file) {
        try {
            return Files.readString(file).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
