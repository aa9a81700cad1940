package io.protean.internal.model.validation;

import io.protean.annotation.Invariant;
import io.protean.exception.InvalidDataException;
import io.protean.exception.ValidationException;
import io.protean.internal.model.DomainModel;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.structure.FieldPath;
import io.protean.internal.support.structure.GraphWalk;
import io.protean.internal.support.structure.Shape;
import io.protean.internal.support.text.StorableText;
import jakarta.validation.Path;
import jakarta.validation.TraversableResolver;
import jakarta.validation.ValidatorFactory;
import java.lang.annotation.ElementType;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Checks an object and all that it owns. Children and value objects are checked with or without {@code @Valid}. */
public final class Rules {

    public static final int MAX_MESSAGE_DEPTH = 100;

    private final LimitedValidator validator;
    private final Map<Class<?>, Boolean> constrained = new ConcurrentHashMap<>();

    private record Invariants(Object holder, FieldPath path, List<Method> methods) {}

    public Rules(ValidatorFactory validators, DomainModel model) {
        this.validator =
                new LimitedValidator(validators, validators.usingContext().traversableResolver(new OneObjectAtATime()));
        // Reading the constraints now spares the first message the wait, and stops startup if one is malformed.
        Stream.of(
                        model.storedTypes().keySet(),
                        model.messages().keySet(),
                        model.queryHandlers().keySet())
                .flatMap(Set::stream)
                .flatMap(type -> Shape.reachableFrom(type).stream())
                .forEach(this::isConstrained);
    }

    public void checkMessage(Object message) {
        checkState(message, (value, path) -> {
            if (path.depth() > MAX_MESSAGE_DEPTH) {
                throw nestedTooDeeply(message.getClass());
            }
            return value;
        });
    }

    /**
     * Checks the state that is about to be stored.
     *
     * @param unwrap turns a provider's proxy into the object that it stands for
     */
    public void checkState(Object root, UnaryOperator<Object> unwrap) {
        checkState(root, (value, path) -> unwrap.apply(value));
    }

    /** Checks that an aggregate, as it was loaded, may be changed at all. */
    public void checkPreconditions(Object asLoaded, UnaryOperator<Object> unwrap) {
        judge(preconditionsOf(asLoaded, unwrap));
    }

    /** Looks at the objects themselves, since a child may be of a subclass that no declaration mentions. */
    public boolean hasPreconditions(Object root, UnaryOperator<Object> unwrap) {
        return !preconditionsOf(root, unwrap).isEmpty();
    }

    private static List<Invariants> preconditionsOf(Object root, UnaryOperator<Object> unwrap) {
        List<Invariants> invariants = new ArrayList<>();
        GraphWalk.walk(root, (found, path) -> {
            Object value = unwrap.apply(found);
            collect(value, path, Invariant.Phase.PRE, invariants);
            return value;
        });
        return invariants;
    }

    public static InvalidDataException nestedTooDeeply(Class<?> message) {
        return new InvalidDataException(
                message.getSimpleName() + " is nested more than " + MAX_MESSAGE_DEPTH + " levels deep. Flatten it.");
    }

    private void checkState(Object root, BiFunction<Object, FieldPath, Object> admit) {
        Violations violations = new Violations();
        List<Invariants> invariants = new ArrayList<>();
        GraphWalk.walk(root, (found, path) -> {
            if (violations.isFull()) {
                return null;
            }
            Object value = admit.apply(found, path);
            StorableText.check(() -> path.errorKey(""), value);
            if (Shape.of(value.getClass()).isComposite() && isConstrained(value.getClass())) {
                violations.addAll(path, validator.validate(value));
            }
            collect(value, path, Invariant.Phase.POST, invariants);
            return value;
        });
        // Invariants may rely on the constraints, and need no null checks of their own.
        violations.throwIfAny();
        judge(invariants);
    }

    private static void collect(Object value, FieldPath path, Invariant.Phase phase, List<Invariants> invariants) {
        List<Method> methods = Shape.of(value.getClass()).invariants(phase);
        if (!methods.isEmpty()) {
            invariants.add(new Invariants(value, path, methods));
        }
    }

    private static void judge(List<Invariants> invariants) {
        Violations violations = new Violations();
        Set<String> failed = new TreeSet<>();
        for (Invariants of : invariants) {
            if (violations.isFull()) {
                break;
            }
            for (Method method : of.methods()) {
                try {
                    Reflection.invoke(method, of.holder());
                } catch (ValidationException broken) {
                    failed.add(method.getName());
                    broken.getErrors()
                            .forEach((field, messages) -> messages.forEach(
                                    message -> violations.add(of.path().errorKey(field), message)));
                }
            }
        }
        if (!violations.isEmpty()) {
            ValidationException failure = violations.toException();
            failure.addSuppressed(new BrokenInvariants(failed));
            throw failure;
        }
    }

    private boolean isConstrained(Class<?> type) {
        return constrained.computeIfAbsent(type, validator::isConstrained);
    }

    /** The walk decides what belongs to an aggregate, so the validator must not follow {@code @Valid} itself. */
    private static final class OneObjectAtATime implements TraversableResolver {

        @Override
        public boolean isReachable(Object holder, Path.Node property, Class<?> root, Path path, ElementType element) {
            return true;
        }

        @Override
        public boolean isCascadable(Object holder, Path.Node property, Class<?> root, Path path, ElementType element) {
            return false;
        }
    }
}
