package io.protean.spring;

import io.protean.spring.internal.probes.ProbePaths;
import org.springframework.security.web.util.matcher.RequestMatcher;
import org.springframework.web.context.support.WebApplicationContextUtils;

/** Names the Kubernetes probes to Spring Security, which Protean never opens by itself. */
public final class ProbeRequest {

    private ProbeRequest() {}

    /** Matches a GET or a HEAD of {@code /livez}, {@code /readyz} and {@code /healthz}, or of the paths that are set in their place. */
    public static RequestMatcher toProbes() {
        return request -> ("GET".equals(request.getMethod()) || "HEAD".equals(request.getMethod()))
                && ProbePaths.in(
                                WebApplicationContextUtils.getRequiredWebApplicationContext(request.getServletContext())
                                        .getEnvironment())
                        .contains(request.getRequestURI()
                                .substring(request.getContextPath().length()));
    }
}
