package io.protean.spring.internal.web;

import io.protean.internal.model.DomainModel;
import io.protean.spring.ActorResolver;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.mvc.method.annotation.ResponseEntityExceptionHandler;

/** Auto-configuration for correlation ids, actors, idempotency keys and error responses. */
@AutoConfiguration(beforeName = "org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration")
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
        return request -> request.getUserPrincipal() == null
                ? null
                : request.getUserPrincipal().getName();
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
    ErrorResponses proteanErrorResponses(DomainModel model, Environment environment) {
        return new ErrorResponses(model, environment.getProperty(PROBLEM_DETAILS, Boolean.class, false));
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
}
