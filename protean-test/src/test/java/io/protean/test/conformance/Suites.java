package io.protean.test.conformance;

import java.lang.reflect.Method;
import java.util.List;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** Runs a suite inside a test. */
final class Suites {
    private Suites() {}

    static TestExecutionSummary run(Class<?> suite) {
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(DiscoverySelectors.selectClass(suite))
                                .build(),
                        listener);
        return listener.getSummary();
    }

    static List<Method> failedCasesOf(Class<?> suite) {
        return run(suite).getFailures().stream()
                .map(failure ->
                        ((MethodSource) failure.getTestIdentifier().getSource().orElseThrow()).getJavaMethod())
                .toList();
    }
}
