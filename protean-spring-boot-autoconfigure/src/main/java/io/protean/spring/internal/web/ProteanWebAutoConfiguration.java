package io.protean.spring.internal.web;

import io.protean.spring.ActorResolver;
import io.protean.spring.internal.security.ProbeAccessCheck;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.mvc.method.annotation.ResponseEntityExceptionHandler;

/** Auto-configuration for correlation ids, actors, idempotency keys and error responses. */
@AutoConfiguration(beforeName = "org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration")
@Import(ProbeAccessCheck.class)
@ConditionalOnClass(DispatcherServlet.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
public final class ProteanWebAutoConfiguration {

    private static final String PROBLEM_DETAILS = "spring.mvc.problemdetails.enabled";

    @Bean
    @ConditionalOnMissingBean(name = "proteanCorrelationFilter")
    CorrelationFilter proteanCorrelationFilter() {
        return new CorrelationFilter();
    }

    @Bean
    @ConditionalOnMissingBean
    ActorResolver proteanActorResolver() {
        return new ActorFilter.RequestPrincipal();
    }

    @Bean
    @ConditionalOnMissingBean(name = "proteanActorFilter")
    ActorFilter proteanActorFilter(ActorResolver resolver) {
        return new ActorFilter(resolver);
    }

    @Bean
    @ConditionalOnMissingBean(name = "proteanIdempotencyKeyFilter")
    IdempotencyKeyFilter proteanIdempotencyKeyFilter() {
        return new IdempotencyKeyFilter();
    }

    @Bean
    ErrorResponses proteanErrorResponses(ApplicationContext context) {
        return ErrorResponses.of(context, ErrorResponses.Scope.REQUEST_ERRORS, PROBLEM_DETAILS);
    }

    @Bean
    @ConditionalOnMissingBean(name = "proteanErrorAdvice")
    DomainErrorAdvice proteanErrorAdvice(ErrorResponses responses) {
        return new DomainErrorAdvice(responses);
    }

    @Bean
    @ConditionalOnBooleanProperty(PROBLEM_DETAILS)
    @ConditionalOnMissingBean(ResponseEntityExceptionHandler.class)
    ProblemDetailsAdvice proteanProblemDetailsAdvice(ErrorResponses responses) {
        return new ProblemDetailsAdvice(responses);
    }

    /** Boot prefers Spring MVC to WebFlux, so the starter would turn a reactive application into a servlet one unremarked. */
    @Bean
    @ConditionalOnClass(name = "org.springframework.boot.webflux.autoconfigure.WebFluxAutoConfiguration")
    SmartInitializingSingleton proteanWebStackCheck(Environment environment) {
        return () -> {
            if (!environment.containsProperty("spring.main.web-application-type")) {
                LoggerFactory.getLogger(ProteanWebAutoConfiguration.class)
                        .warn(
                                "The application has WebFlux and runs on Spring MVC, which Protean's starter brings, so no WebFilter and no reactive route applies."
                                        + " To stay on WebFlux, exclude spring-boot-starter-webmvc from the starter. To confirm Spring MVC, set spring.main.web-application-type=servlet.");
            }
        };
    }
}
