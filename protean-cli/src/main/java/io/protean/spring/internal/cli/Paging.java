package io.protean.spring.internal.cli;

import io.protean.exception.InvalidDataException;
import picocli.CommandLine.Option;

/** Which part of a long result is shown. */
final class Paging {
    @Option(names = "--limit", paramLabel = "N", description = "How many to show, up to 1000. Default: 100")
    int limit = 100;

    @Option(names = "--page", paramLabel = "N", description = "Which page of that size, from 0.")
    int page;

    static void checkLimit(int limit) {
        if (limit < 1 || limit > 1000) {
            throw new InvalidDataException("--limit is " + limit + ". Give 1 to 1000.");
        }
    }

    long offset() {
        checkLimit(limit);
        if (page < 0) {
            throw new InvalidDataException("--page is " + page + ", and pages start at 0.");
        }
        return (long) page * limit;
    }

    /** Tells on standard error if there is more, so that nobody takes a page for the whole. */
    void noteRest(Terminal terminal, long total) {
        if (offset() + limit < total) {
            terminal.note("There are " + total + " in all. The next are on --page=" + (page + 1) + ".");
        }
    }
}
