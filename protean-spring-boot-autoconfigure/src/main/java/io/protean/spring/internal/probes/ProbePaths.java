package io.protean.spring.internal.probes;

import java.util.List;
import java.util.stream.Stream;
import org.springframework.core.env.Environment;

/** Reads the probes' paths on the application's own port. */
public final class ProbePaths {

    private static final String ON_SERVER = "server:";

    private ProbePaths() {}

    /** Returns them without the context path. */
    public static List<String> in(Environment environment) {
        String servlet = environment.getProperty("spring.mvc.servlet.path", "").replaceFirst("/$", "");
        return Stream.of("liveness", "readiness", "healthz")
                .map(group ->
                        environment.getProperty("management.endpoint.health.group." + group + ".additional-path", ""))
                .filter(path -> path.startsWith(ON_SERVER))
                .map(path -> servlet + path.replaceFirst("^" + ON_SERVER + "/?", "/"))
                .toList();
    }
}
