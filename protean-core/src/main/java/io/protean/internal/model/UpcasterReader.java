package io.protean.internal.model;

import io.protean.annotation.Upcaster;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Reads upcasters, and checks that each chain leads to today's version. */
final class UpcasterReader {
    private final MessageTypeReader messages;
    private final Problems problems;
    private final Map<String, UpcasterType> bySource = new LinkedHashMap<>();
    private final Map<String, MessageType> targets = new LinkedHashMap<>();

    UpcasterReader(MessageTypeReader messages, Problems problems) {
        this.messages = messages;
        this.problems = problems;
    }

    void read(Class<?> type) {
        Upcaster declared = type.getAnnotation(Upcaster.class);
        MessageType message = messages.read(declared.type());
        Optional<Method> apply = applyMethodOf(type);
        if (message == null || apply.isEmpty() || Math.min(declared.fromVersion(), declared.toVersion()) < 1) {
            problems.add(
                    "The upcaster " + type.getName() + " cannot be used",
                    "Let it implement UnaryOperator<Map<String, Object>>, and name an @Event or a @Command record with"
                            + " versions from 1");
            return;
        }
        String name = MessageType.withoutVersion(message.name());
        String from = name + ".v" + declared.fromVersion();
        targets.put(from, message);
        UpcasterType other =
                bySource.putIfAbsent(from, new UpcasterType(type, apply.get(), name + ".v" + declared.toVersion()));
        if (other != null) {
            problems.add(
                    other.type().getName() + " and " + type.getName() + " both upcast " + from, "Keep one of them");
        }
    }

    Map<String, UpcasterType> bySource() {
        return Collections.unmodifiableMap(bySource);
    }

    /** Checks the chains, and returns today's type for every type string that can be read. */
    Map<String, MessageType> readableTypes() {
        Map<String, MessageType> readable = new HashMap<>();
        messages.all().values().forEach(message -> readable.put(message.name(), message));
        targets.forEach((from, target) -> {
            MessageType stillDeclared = readable.put(from, target);
            if (leadsTo(from, target) && stillDeclared != null) {
                problems.add(
                        from + " has an upcaster, and also the record "
                                + stillDeclared.type().getName(),
                        "Remove one of them");
            }
        });
        return Collections.unmodifiableMap(readable);
    }

    private boolean leadsTo(String from, MessageType target) {
        Set<String> chain = new LinkedHashSet<>();
        String reached = from;
        for (UpcasterType next = bySource.get(reached); next != null; next = bySource.get(reached)) {
            if (!chain.add(reached)) {
                problems.add(
                        "The upcasters of " + target.type().getName() + " form a cycle: " + String.join(" -> ", chain)
                                + " -> " + reached,
                        "Let each lead towards " + target.name());
                return false;
            }
            reached = next.to();
        }
        if (!reached.equals(target.name())) {
            problems.add(new Problem(
                    "UPCASTER_GAP",
                    "The upcasters of " + target.type().getName() + " have a gap: none takes " + reached + " on to "
                            + target.name(),
                    "Add that upcaster, or correct the versions"));
        }
        return reached.equals(target.name());
    }

    private static Optional<Method> applyMethodOf(Class<?> type) {
        Optional<Method> apply = Arrays.stream(type.getMethods())
                .filter(method -> Function.class.isAssignableFrom(type)
                        && method.getName().equals("apply")
                        && List.of(method.getParameterTypes()).equals(List.of(Map.class))
                        && Map.class.isAssignableFrom(method.getReturnType()))
                .findFirst();
        apply.ifPresent(method -> method.setAccessible(true));
        return apply;
    }
}
