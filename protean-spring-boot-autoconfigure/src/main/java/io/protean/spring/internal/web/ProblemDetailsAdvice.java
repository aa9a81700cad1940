package io.protean.spring.internal.web;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.context.request.WebRequest;
import org.springframework.web.servlet.mvc.method.annotation.ResponseEntityExceptionHandler;

/** Stands in for Boot's problem details handler, which would answer bad requests without the {@code error} member. */
@ControllerAdvice
@Order(Ordered.LOWEST_PRECEDENCE)
final class ProblemDetailsAdvice extends ResponseEntityExceptionHandler {

    private final ErrorResponses responses;

    ProblemDetailsAdvice(ErrorResponses responses) {
        this.responses = responses;
    }

    @Override
    protected @Nullable ResponseEntity<Object> handleExceptionInternal(
            Exception failure, @Nullable Object body, HttpHeaders headers, HttpStatusCode status, WebRequest request) {
        Optional<ResponseEntity<Object>> ours = responses.to(failure);
        return ours.isPresent() ? ours.get() : super.handleExceptionInternal(failure, body, headers, status, request);
    }
}
