package io.protean.spring.internal.security;

import io.protean.spring.internal.probes.ProbePaths;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.web.access.WebInvocationPrivilegeEvaluator;

/** Warns if Spring Security would turn the kubelet away, which restarts a pod for ever. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.security.web.access.WebInvocationPrivilegeEvaluator")
public final class ProbeAccessCheck {

    private static final Logger logger = LoggerFactory.getLogger(ProbeAccessCheck.class);

    @Bean
    ApplicationListener<ApplicationReadyEvent> proteanProbeAccessWarning(
            ObjectProvider<WebInvocationPrivilegeEvaluator> evaluators, Environment environment) {
        return ready -> evaluators.ifUnique(rules -> {
            List<String> closed = ProbePaths.in(environment).stream()
                    .filter(path -> isClosed(path, rules))
                    .toList();
            if (!closed.isEmpty()) {
                logger.warn(
                        "Spring Security asks for a login at {}, so a probe there fails and Kubernetes restarts the pod. Open them with"
                                + " requestMatchers(ProbeRequest.toProbes()).permitAll().",
                        closed);
            }
        });
    }

    private static boolean isClosed(String path, WebInvocationPrivilegeEvaluator rules) {
        Authentication anonymous = new AnonymousAuthenticationToken(
                "probe", "anonymousUser", AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));
        try {
            return !rules.isAllowed("", path, "GET", anonymous);
        } catch (RuntimeException needsRealRequest) {
            logger.info(
                    "Could not tell whether Spring Security lets a probe reach {}: {}",
                    path,
                    needsRealRequest.toString());
            return false;
        }
    }
}
