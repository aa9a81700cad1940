package io.protean.spring.internal.web;

import io.protean.Tenant;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.Tenancy;
import io.protean.internal.support.logging.LogScope;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.core.Ordered;
import org.springframework.web.filter.OncePerRequestFilter;

/** Gives every request a correlation id, which its commands carry and its response returns. */
final class CorrelationFilter extends OncePerRequestFilter implements Ordered {

    private static final String HEADER = "X-Correlation-ID";
    private static final String ATTRIBUTE = CorrelationFilter.class.getName() + ".id";

    /** The id ends up in headers, logs and tables, so one that is anything but a plain token is replaced. */
    private static final Pattern ACCEPTED = Pattern.compile("[A-Za-z0-9._:/+=@-]{1,128}");

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        String id = Stream.of(
                        (String) request.getAttribute(ATTRIBUTE),
                        request.getHeader(HEADER),
                        request.getHeader("X-Request-ID"))
                .filter(given -> given != null && ACCEPTED.matcher(given).matches())
                .findFirst()
                .orElseGet(MessageContext::newCorrelationId);
        request.setAttribute(ATTRIBUTE, id);
        response.setHeader(HEADER, id);
        // A test may name the tenant around a mock request.
        String tenant = Tenant.current().orElse(null);
        try (var scope = MessageContext.NONE.withCorrelationId(id).enter();
                var forTenant = Tenancy.settle(tenant);
                var logging = LogScope.about(id, null)) {
            chain.doFilter(request, response);
        }
    }

    /** The container clears the headers before it shows an error page. */
    @Override
    protected boolean shouldNotFilterErrorDispatch() {
        return false;
    }

    /** Before security, so that a refusal has the header too. */
    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE + 10;
    }
}
