package io.protean.spring.internal.wiring;

import io.protean.annotation.Handle;
import io.protean.annotation.OnRebuild;
import io.protean.annotation.OnTimeout;
import io.protean.annotation.UseCase;
import io.protean.internal.model.ElementKind;
import io.protean.internal.model.Problems;
import io.protean.internal.model.UseCases;
import io.protean.internal.support.reflect.Reflection;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.util.ReflectionUtils;

/** Finds annotations on the application's beans that would be accepted and then do nothing, or do harm. */
record BeanChecks(Problems problems) {

    private static final Logger logger = LoggerFactory.getLogger(BeanChecks.class);

    private static final Set<Propagation> JOINING =
            Set.of(Propagation.REQUIRED, Propagation.MANDATORY, Propagation.SUPPORTS);

    void check(Class<?> type) {
        if (!mayBeApplicationClass(type)) {
            return;
        }
        UseCases.check(type, problems);
        List<Method> handlers = Reflection.annotatedMethods(type, Handle.class);
        boolean element = Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .anyMatch(level -> !ElementKind.of(level).isEmpty());
        if (!element && !handlers.isEmpty()) {
            problems.add(
                    "The @Handle methods of the bean " + type.getName() + " would never run",
                    "Mark the class @CommandHandler, @QueryHandler, @EventHandler, @Projector or @ProcessManager");
        }
        Stream.of(Handle.class, UseCase.class, OnTimeout.class, OnRebuild.class)
                .flatMap(annotation -> Reflection.annotatedMethods(type, annotation).stream())
                .forEach(method -> checkStaysInside(type, method));
        ReflectionUtils.doWithMethods(type, BeanChecks::warnOfSpringListener, ReflectionUtils.USER_DECLARED_METHODS);
    }

    /** It is no error, since the application may pass the record to {@code publishEvent} itself. */
    private static void warnOfSpringListener(Method method) {
        EventListener listener = method.getDeclaredAnnotations().length == 0
                ? null
                : AnnotatedElementUtils.findMergedAnnotation(method, EventListener.class);
        if (listener != null) {
            Stream.of(listener.classes().length > 0 ? listener.classes() : method.getParameterTypes())
                    .filter(ElementKind.EVENT::matches)
                    .forEach(event -> logger.warn(
                            "{} listens for Spring application events, so it does not get a {} that an aggregate raises."
                                    + " Make it a @Handle method of an @EventHandler class.",
                            Problems.nameOf(method),
                            event.getSimpleName()));
        }
    }

    /** The unit of work has begun before the method's own advice runs. */
    private void checkStaysInside(Class<?> type, Method method) {
        if (find(Async.class, type, method) != null) {
            problems.add(
                    "@Async would take " + Problems.nameOf(method) + " out of its unit of work",
                    "Remove it, and if need be make the call from a separate @Async method");
        }
        Transactional declared = find(Transactional.class, type, method);
        if (declared != null
                && (!JOINING.contains(declared.propagation())
                        || declared.isolation() != Isolation.DEFAULT
                        || declared.timeout() != TransactionDefinition.TIMEOUT_DEFAULT
                        || !declared.timeoutString().isEmpty())) {
            problems.add(
                    "@Transactional on " + Problems.nameOf(method)
                            + " sets a propagation, an isolation or a timeout, but the"
                            + " method runs in a unit of work that has already begun",
                    "Remove that attribute, or set it on a method that sends the command or calls the use case");
        }
    }

    private static <A extends Annotation> @Nullable A find(Class<A> annotation, Class<?> type, Method method) {
        A onMethod = AnnotatedElementUtils.findMergedAnnotation(method, annotation);
        return onMethod != null ? onMethod : AnnotatedElementUtils.findMergedAnnotation(type, annotation);
    }

    /** Spares startup a look at the methods of the framework's own beans, some of which cannot even be loaded. */
    private static boolean mayBeApplicationClass(Class<?> type) {
        if (type.getName().startsWith("org.springframework.") || type.getName().startsWith("java")) {
            return false;
        }
        try {
            ReflectionUtils.getAllDeclaredMethods(type);
            return true;
        } catch (IllegalStateException missingOptionalDependency) {
            return false;
        }
    }
}
