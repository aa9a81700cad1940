package io.protean.internal.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.protean.exception.ProteanException;
import io.protean.internal.support.reflect.Causes;
import io.protean.internal.support.text.StorableText;
import java.io.CharConversionException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.databind.exc.MismatchedInputException;

/** Feeds each parser damaged inputs, in a JVM with a small heap. {@code -Dprotean.test.seed} chooses others. */
@Tag("processes")
class FuzzTest {

    private static final long SEED = Long.getLong("protean.test.seed", 1);

    @ParameterizedTest
    @EnumSource(Parser.class)
    void everyInputGetsAResultOrANamedRefusal(Parser parser, @TempDir Path directory)
            throws IOException, InterruptedException {
        Path output = directory.resolve("output");
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx64m",
                "-XX:+UseSerialGC",
                FuzzTest.class.getName(),
                parser.name(),
                Long.toString(SEED));
        builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        Process fuzzer = builder.redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            assertThat(fuzzer.waitFor())
                    .as(new String(Files.readAllBytes(output), UTF_8))
                    .isZero();
        } finally {
            fuzzer.destroyForcibly();
        }
    }

    public static void main(String[] args) throws IOException {
        LoggingSystem.get(FuzzTest.class.getClassLoader()).setLogLevel(null, LogLevel.OFF);
        Parser parser = Parser.valueOf(args[0]);
        List<String> samples = parser.samples();
        Map<String, String> findings = new TreeMap<>();
        int results = 0;
        for (int number = 0; number < parser.inputs; number++) {
            Mutations mutations =
                    new Mutations(new Random(new SplittableRandom(Long.parseLong(args[1]) << 32 | number).nextLong()));
            byte[] input = mutations.of(mutations.any(samples));
            try {
                parser.read(input, mutations);
                results++;
            } catch (RuntimeException | Error failure) {
                if (!isNamedRefusal(failure)) {
                    findings.putIfAbsent(
                            placeOf(failure),
                            "input " + number + ": " + StorableText.printable(Causes.summary(failure)));
                }
            }
        }
        findings.forEach((place, finding) -> System.out.printf("%s%n    %.300s%n", place, finding));
        // Inputs that are all refused, or all accepted, would have tried little.
        assertThat(results).isBetween(parser.inputs / 20, parser.inputs * 19 / 20);
        assertThat(findings.keySet()).isEmpty();
    }

    /** Jackson's own refusals say what is wrong with the text, and where. */
    private static boolean isNamedRefusal(Throwable failure) {
        boolean isJacksons = failure instanceof StreamReadException
                || failure instanceof StreamConstraintsException
                || failure instanceof MismatchedInputException
                || failure.getCause() instanceof CharConversionException;
        return (isJacksons || failure instanceof ProteanException)
                && !Causes.messageOf(failure).isBlank();
    }

    private static String placeOf(Throwable failure) {
        return failure.getClass().getSimpleName() + " in "
                + Stream.of(failure.getStackTrace())
                        .filter(frame -> frame.getClassName().startsWith("io.protean"))
                        .findFirst()
                        .map(Object::toString)
                        .orElse("a library");
    }
}
