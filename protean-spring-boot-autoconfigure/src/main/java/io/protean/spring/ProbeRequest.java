package io.protean.spring;

import io.protean.spring.internal.probes.ProbePaths;
import jakarta.servlet.ServletContext;
import java.util.List;
import org.springframework.security.web.util.matcher.RequestMatcher;
import org.springframework.web.context.support.WebApplicationContextUtils;

/** Names the Kubernetes probes to Spring Security, which Protean never opens by itself. */
public final class ProbeRequest {

    private static final String PATHS = ProbeRequest.class.getName() + ".paths";

    private ProbeRequest() {}

    /** Matches a GET or a HEAD of {@code /livez}, {@code /readyz} and {@code /healthz}, or of the paths that are set in their place. */
    public static RequestMatcher toProbes() {
        return request -> ("GET".equals(request.getMethod()) || "HEAD".equals(request.getMethod()))
                && pathsIn(request.getServletContext())
                        .contains(request.getRequestURI()
                                .substring(request.getContextPath().length()));
    }

    /** Every request of the application passes here, so the settings are read once. */
    private static List<?> pathsIn(ServletContext servlets) {
        if (servlets.getAttribute(PATHS) instanceof List<?> known) {
            return known;
        }
        List<String> paths = ProbePaths.in(WebApplicationContextUtils.getRequiredWebApplicationContext(servlets)
                .getEnvironment());
        servlets.setAttribute(PATHS, paths);
        return paths;
    }
}
