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

    /** A form cannot send JSON. A script can if CORS has been opened for other endpoints, but cannot hide where it is from. */
    static void refuseCrossSite() {
        HttpServletRequest request = attributes().getRequest();
        String site = request.getHeader("Sec-Fetch-Site");
        boolean json = String.valueOf(request.getContentType()).matches("(?i)application/([\\w.-]+\\+)?json\\s*(;.*)?");
        if (!json || !(site == null ? isOwnOrigin(request) : site.equals("same-origin"))) {
            throw new AuthorizationException(
                    "An action must come as JSON, from the Observatory's own page or from a tool");
        }
    }

    /** Browsers send {@code Sec-Fetch-Site} only over HTTPS and to localhost. A tool sends no origin at all. */
    private static boolean isOwnOrigin(HttpServletRequest request) {
        String origin = request.getHeader("Origin");
        String host = request.getScheme() + "://" + request.getServerName();
        return origin == null
                || origin.equalsIgnoreCase(host + ":" + request.getServerPort())
                || (request.getServerPort() == (request.isSecure() ? 443 : 80) && origin.equalsIgnoreCase(host));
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
