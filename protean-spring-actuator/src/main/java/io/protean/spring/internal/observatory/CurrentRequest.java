package io.protean.spring.internal.observatory;

import static java.util.Objects.requireNonNull;

import io.protean.exception.AuthorizationException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Map;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** What an endpoint's operation cannot say or ask by itself. */
final class CurrentRequest {
    private CurrentRequest() {}

    static void protect(String contentSecurityPolicy) {
        HttpServletResponse response = requireNonNull(attributes().getResponse());
        response.setHeader("Content-Security-Policy", contentSecurityPolicy + "; frame-ancestors 'none'");
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.setHeader("Cache-Control", "no-store");
    }

    /**
     * A page of another site can send neither JSON nor a false {@code Sec-Fetch-Site}. The second check holds even if CORS
     * has been opened for other endpoints.
     */
    static void refuseCrossSite() {
        HttpServletRequest request = attributes().getRequest();
        String site = request.getHeader("Sec-Fetch-Site");
        boolean json = String.valueOf(request.getContentType()).matches("(?i)application/([\\w.-]+\\+)?json\\s*(;.*)?");
        if (!json || (site != null && !site.equals("same-origin"))) {
            throw new AuthorizationException(
                    "An action must come as JSON, from the Observatory's own page or from a tool");
        }
    }

    /** Returns the header with Spring Security's token, if that is there. It is read by name, since Security is optional. */
    static Map<String, Object> csrfHeader() {
        Object token = attributes().getRequest().getAttribute("org.springframework.security.web.csrf.CsrfToken");
        if (token == null) {
            return Map.of();
        }
        BeanWrapper properties = PropertyAccessorFactory.forBeanPropertyAccess(token);
        return Map.of(
                String.valueOf(properties.getPropertyValue("headerName")),
                String.valueOf(properties.getPropertyValue("token")));
    }

    private static ServletRequestAttributes attributes() {
        return (ServletRequestAttributes) RequestContextHolder.currentRequestAttributes();
    }
}
