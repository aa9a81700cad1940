package io.protean.internal.model;

import io.protean.exception.ConfigurationException;
import java.util.List;
import java.util.stream.Collectors;

/** Stops startup with all the problems that were found, so that they can be fixed in one go. */
public final class WiringException extends ConfigurationException {

    private final List<Problem> problems;

    public WiringException(List<Problem> problems) {
        super(problems.stream()
                .map(problem -> problem.description() + ". " + problem.fix() + ".")
                .collect(Collectors.joining(System.lineSeparator())));
        this.problems = List.copyOf(problems);
    }

    public WiringException(String description, String fix) {
        this(List.of(new Problem(description, fix)));
    }

    public List<Problem> problems() {
        return problems;
    }
}
