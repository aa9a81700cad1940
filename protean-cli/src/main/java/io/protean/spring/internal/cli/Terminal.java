package io.protean.spring.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.exception.InvalidOperationException;
import io.protean.internal.contract.IrJson;
import io.protean.internal.support.text.StorableText;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Scanner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** Standard output for results alone, and standard error for all else. Stored text never reaches either as control characters. */
final class Terminal {
    private static final JsonMapper JSON = IrJson.MAPPER
            .rebuild()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .build();

    private final RootCommand options;
    private final PrintStream standardOutput;
    private final PrintWriter out;
    private final PrintWriter err;

    private Terminal(RootCommand options) {
        this.options = options;
        this.standardOutput = System.out;
        this.out = new PrintWriter(standardOutput, false, UTF_8);
        this.err = new PrintWriter(System.err, true, UTF_8);
    }

    /** From now on, what logging or the application prints goes to standard error. */
    static Terminal takeOver(RootCommand options) {
        Terminal terminal = new Terminal(options);
        System.setOut(System.err);
        return terminal;
    }

    /** For a command that has no result, and whose log belongs where it always is. */
    void handBack() {
        System.setOut(standardOutput);
    }

    PrintWriter out() {
        return out;
    }

    PrintWriter err() {
        return err;
    }

    Optional<RootCommand.Format> format() {
        return Optional.ofNullable(options.format);
    }

    boolean wantsJson() {
        return options.format == RootCommand.Format.JSON;
    }

    /** Prints a result as JSON or as lines, whichever was asked for. */
    void result(Object asJson, List<String> asLines) {
        print(wantsJson() ? IrJson.write(JSON.valueToTree(asJson)) : join(asLines));
    }

    void wrote(Collection<Path> files) {
        List<String> names = files.stream().map(Path::toString).toList();
        result(Map.of("files", names), names);
    }

    static String join(List<String> lines) {
        return lines.stream().map(line -> StorableText.printable(line) + "\n").collect(Collectors.joining());
    }

    /** Prints a document that has made its own content safe. */
    void print(String document) {
        out.print(document);
    }

    void note(String line) {
        err.println(StorableText.printable(line));
    }

    /** Fails unless the operator has agreed, beforehand or now. */
    void confirm(boolean agreed, String question) {
        if (agreed) {
            return;
        }
        err.print(StorableText.printable(question) + " [y/N] ");
        err.flush();
        Scanner input = new Scanner(System.in, UTF_8);
        String answer = input.hasNextLine() ? input.nextLine().strip() : "";
        if (!answer.matches("(?i)y|yes")) {
            err.println();
            throw new InvalidOperationException("Nothing was changed. Answer y, or pass --yes.");
        }
    }

    /** Whether standard output is closed or full. Asking sends what has been printed. */
    boolean hasFailed() {
        return out.checkError() || standardOutput.checkError();
    }

    /** Returns false if the result did not get out whole. */
    boolean flush() {
        boolean failed = hasFailed();
        if (failed) {
            note("Error: Standard output could not be written.");
        }
        return !failed;
    }

    /** Lines up rows under headings that are separated by commas. A null is a dash, and a column whose heading ends in a question mark is left out if it has nothing else. */
    static <T> List<String> table(String headings, List<T> items, Function<T, Stream<@Nullable Object>> cells) {
        List<List<String>> rows = Stream.concat(
                        Stream.of(List.of(headings.split(",", -1))),
                        items.stream()
                                .map(item -> cells.apply(item)
                                        .map(cell -> cell == null ? "-" : StorableText.printable(cell))
                                        .toList()))
                .toList();
        return aligned(withoutEmptyColumns(rows));
    }

    private static List<List<String>> withoutEmptyColumns(List<List<String>> rows) {
        List<String> headings = rows.get(0);
        List<Integer> kept = IntStream.range(0, headings.size())
                .filter(column -> !headings.get(column).endsWith("?")
                        || rows.stream()
                                .skip(1)
                                .anyMatch(row -> !row.get(column).equals("-")))
                .boxed()
                .toList();
        return Stream.concat(
                        Stream.of(headings.stream()
                                .map(heading -> heading.replace("?", ""))
                                .toList()),
                        rows.stream().skip(1))
                .map(row -> kept.stream().map(row::get).toList())
                .toList();
    }

    private static List<String> aligned(List<List<String>> rows) {
        int[] widths = IntStream.range(0, rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        return rows.stream()
                .map(row -> IntStream.range(0, widths.length)
                        .mapToObj(column -> row.get(column)
                                + " ".repeat(widths[column] - row.get(column).length()))
                        .collect(Collectors.joining("  "))
                        .stripTrailing())
                .toList();
    }
}
