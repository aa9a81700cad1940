package io.protean.test;

import io.protean.DomainRepository;
import io.protean.exception.ConfigurationException;
import io.protean.internal.handling.Gateways;
import io.protean.internal.memory.InMemory;
import io.protean.internal.model.ElementKind;
import io.protean.internal.persistence.repository.OwnRepositories;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.structure.Shape;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Proxy;
import java.lang.reflect.Type;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.util.ReflectionUtils;

/** Builds a fixture's handlers through their constructors and their {@code @Autowired} fields, as Spring would. */
final class Injector {
    private static final Logger logger = LoggerFactory.getLogger(Injector.class);
    private static final Set<String> INJECTING = Set.of("Autowired", "Inject", "Resource");

    private final InMemory domain;
    private final List<Object> given;
    private final List<Object> known;
    private final Set<Class<?>> underConstruction = new LinkedHashSet<>();

    /**
     * Creates the injector.
     *
     * @param given the test's objects, which win over the fixture's own
     */
    Injector(InMemory domain, List<Object> given, Clock clock) {
        this.domain = domain;
        this.given = given;
        this.known = new ArrayList<>(
                List.of(clock, domain.runtime(), domain.runtime().history()));
    }

    /** Returns the classes together with all elements that their constructors lead to. */
    static Set<Class<?>> elementsFrom(List<Class<?>> classes, List<Object> given) {
        Set<Class<?>> elements = new LinkedHashSet<>();
        Deque<Class<?>> unvisited = new ArrayDeque<>(classes);
        given.stream()
                .map(Object::getClass)
                .filter(type -> !ElementKind.of(type).isEmpty())
                .forEach(unvisited::add);
        while (!unvisited.isEmpty()) {
            Class<?> type = unvisited.remove();
            if (OwnRepositories.isOne(type)) {
                unvisited.add(OwnRepositories.storedTypeOf(type));
            } else if (elements.add(type) && isBuilt(type) && given.stream().noneMatch(type::isInstance)) {
                Arrays.stream(constructorOf(type).getGenericParameterTypes())
                        .flatMap(parameter -> Shape.classesIn(parameter).stream())
                        .filter(needed -> OwnRepositories.isOne(needed)
                                || (!ElementKind.of(needed).isEmpty() && !ElementKind.GATEWAY.matches(needed)))
                        .forEach(unvisited::add);
                injectedFieldsOf(type).stream()
                        .flatMap(field -> Shape.classesIn(field.getGenericType()).stream())
                        .filter(needed -> OwnRepositories.isOne(needed)
                                || ElementKind.AGGREGATE.matches(needed)
                                || ElementKind.PROJECTION.matches(needed))
                        .forEach(unvisited::add);
            }
        }
        return elements;
    }

    static boolean isBuilt(Class<?> type) {
        return !type.isInterface() && ElementKind.of(type).stream().anyMatch(ElementKind::isComponent);
    }

    Object instanceOf(Type wanted) {
        Class<?> type = Reflection.boxed(
                wanted instanceof ParameterizedType generic ? (Class<?>) generic.getRawType() : (Class<?>) wanted);
        if (type == DomainRepository.class && wanted instanceof ParameterizedType generic) {
            return domain.runtime().repositoryFor((Class<?>) generic.getActualTypeArguments()[0]);
        }
        List<Object> fitting = given.stream().filter(type::isInstance).toList();
        if (fitting.size() > 1) {
            throw new ConfigurationException("Several of the objects that were passed to with(...) are a "
                    + type.getName() + ". Create " + underConstruction + " yourself, and pass that.");
        }
        return Stream.concat(fitting.stream(), known.stream().filter(type::isInstance))
                .findFirst()
                .orElseGet(() -> create(type));
    }

    private Object create(Class<?> type) {
        if (OwnRepositories.isOne(type)) {
            return OwnRepositories.implement(type, domain.model(), domain.runtime());
        }
        if (ElementKind.GATEWAY.matches(type)) {
            // Unchecked, so that a test need name only the handlers that it reaches.
            return Gateways.implement(type, domain.runtime());
        }
        if (!isBuilt(type) || !underConstruction.add(type)) {
            throw new ConfigurationException("The fixture has no " + type.getName() + " for the constructor of "
                    + underConstruction + ". Pass one to with(...).");
        }
        Constructor<?> constructor = constructorOf(type);
        Object created;
        try {
            created = Reflection.construct(
                    constructor,
                    Arrays.stream(constructor.getGenericParameterTypes())
                            .map(this::instanceOf)
                            .toArray());
        } finally {
            underConstruction.remove(type);
        }
        known.add(created);
        injectedFieldsOf(type).forEach(field -> inject(field, created));
        return created;
    }

    /** A field that cannot be filled is no error, since it may have a value of its own, or the test may never reach it. */
    private void inject(Field field, Object target) {
        ReflectionUtils.makeAccessible(field);
        try {
            Reflection.write(field, target, instanceOf(field.getGenericType()));
        } catch (ConfigurationException missing) {
            Autowired autowired = field.getAnnotation(Autowired.class);
            if ((autowired == null || autowired.required()) && Reflection.read(field, target) == null) {
                standIn(field, target);
            }
        }
    }

    /** Only an interface can have a stand-in that fails when it is used. */
    private static void standIn(Field field, Object target) {
        Class<?> type = field.getType();
        String message = "The fixture has no single " + type.getName() + " for the field "
                + target.getClass().getSimpleName() + "." + field.getName() + ". Pass one to with(...).";
        if (!type.isInterface() || type.isSealed()) {
            logger.warn("{}", message);
            return;
        }
        InvocationHandler refusal = (proxy, method, arguments) -> {
            throw new ConfigurationException(message);
        };
        Reflection.write(field, target, Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, refusal));
    }

    private static List<Field> injectedFieldsOf(Class<?> type) {
        List<Field> fields = new ArrayList<>();
        ReflectionUtils.doWithFields(
                type,
                fields::add,
                field -> !Modifier.isStatic(field.getModifiers())
                        && !field.getDeclaringClass().isRecord()
                        && Stream.of(field.getAnnotations())
                                .anyMatch(annotation -> INJECTING.contains(
                                        annotation.annotationType().getSimpleName())));
        return fields;
    }

    private static Constructor<?> constructorOf(Class<?> type) {
        Constructor<?>[] constructors = type.getDeclaredConstructors();
        if (constructors.length != 1) {
            throw new ConfigurationException(
                    type.getName() + " has several constructors. Create it yourself, and pass it to with(...).");
        }
        constructors[0].setAccessible(true);
        return constructors[0];
    }
}
