package io.protean.internal.dispatch;

import io.protean.CommandOptions;
import io.protean.Domain;
import io.protean.exception.ConfigurationException;
import io.protean.internal.model.Problems;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/** Implements {@code @CommandGateway} interfaces, which have been checked against the handlers. */
public final class Gateways {

    private Gateways() {}

    public static <G> G implement(Class<G> gateway, Domain domain) {
        Map<Method, MethodHandle> defaultMethods = Arrays.stream(gateway.getMethods())
                .filter(Method::isDefault)
                .collect(Collectors.toMap(method -> method, Gateways::bodyOf));
        InvocationHandler calls = (proxy, method, arguments) -> {
            if (method.getDeclaringClass() == Object.class) {
                return switch (method.getName()) {
                    case "equals" -> proxy == arguments[0];
                    case "hashCode" -> System.identityHashCode(proxy);
                    default -> "Command gateway " + gateway.getName();
                };
            }
            MethodHandle body = defaultMethods.get(method);
            if (body != null) {
                return body.invoke(proxy, arguments);
            }
            CommandOptions options = arguments.length == 2 ? (CommandOptions) arguments[1] : CommandOptions.defaults();
            if (options.isAsynchronous() && method.getReturnType() != void.class) {
                throw new ConfigurationException("An asynchronous command has no result for " + Problems.nameOf(method)
                        + " to return. Send it through a void method of the gateway.");
            }
            return domain.process(arguments[0], options);
        };
        return gateway.cast(Proxy.newProxyInstance(gateway.getClassLoader(), new Class<?>[] {gateway}, calls));
    }

    /** {@code InvocationHandler.invokeDefault} would refuse a package-private interface. */
    private static MethodHandle bodyOf(Method method) {
        Class<?> owner = method.getDeclaringClass();
        try {
            return MethodHandles.privateLookupIn(owner, MethodHandles.lookup())
                    .unreflectSpecial(method, owner)
                    .asFixedArity()
                    .asSpreader(Object[].class, method.getParameterCount());
        } catch (IllegalAccessException e) {
            throw new ConfigurationException("Open the package of " + owner.getName() + " to Protean.", e);
        }
    }
}
