package io.protean.spring.internal.wiring;

import io.protean.internal.model.Problem;
import io.protean.internal.model.WiringException;
import io.protean.internal.support.text.StorableText;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Reports every wiring mistake with its fix, in place of a stack trace. */
final class WiringFailureAnalyzer extends AbstractFailureAnalyzer<WiringException> {

    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, WiringException cause) {
        List<Problem> problems = cause.problems();
        return new FailureAnalysis(numbered(problems, Problem::description), numbered(problems, Problem::fix), cause);
    }

    private static String numbered(List<Problem> problems, Function<Problem, String> part) {
        return IntStream.range(0, problems.size())
                .mapToObj(i -> (problems.size() == 1 ? "" : (i + 1) + ". ")
                        + StorableText.printable(part.apply(problems.get(i))) + ".")
                .collect(Collectors.joining(System.lineSeparator()));
    }
}
