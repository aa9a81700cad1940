package io.protean.spring.internal.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A command line, divided between the command and the application.
 *
 * @param properties those such as {@code --spring.profiles.active=prod}, whose name has a dot
 */
record Arguments(List<String> own, List<String> properties) {
    /** Spelt out, so that an ordinary start builds no command. */
    static final Set<String> COMMANDS = Set.of(
            "ir",
            "schema",
            "docs",
            "check",
            "dlq",
            "subscriptions",
            "held",
            "outbox",
            "projection",
            "events",
            "forget",
            "db",
            "server",
            "completion");

    private static final Pattern PROPERTY = Pattern.compile("--[^=.]+\\.[^=]*(=.*)?", Pattern.DOTALL);

    /** Returns the rest, if {@code protean} comes first, after nothing but {@code --name=value}, or before a command's name. */
    static Optional<List<String>> afterCommandName(List<String> all) {
        int at = all.indexOf("protean");
        if (at < 0) {
            return Optional.empty();
        }
        List<String> before = all.subList(0, at);
        List<String> after = all.subList(at + 1, all.size());
        boolean called = before.stream().allMatch(argument -> argument.startsWith("--") && argument.contains("="))
                || (!after.isEmpty() && COMMANDS.contains(after.get(0)));
        return called
                ? Optional.of(Stream.concat(before.stream(), after.stream()).toList())
                : Optional.empty();
    }

    static Arguments of(List<String> all) {
        Arguments divided = new Arguments(new ArrayList<>(), new ArrayList<>());
        all.forEach(argument -> (PROPERTY.matcher(argument).matches() && !divided.own.contains("--")
                        ? divided.properties
                        : divided.own)
                .add(argument));
        return divided;
    }

    /** Returns the application's arguments. Spring would join two values for one name, so those given here replace any other. */
    List<String> with(Map<String, String> overrides) {
        return Stream.concat(
                        properties.stream()
                                .filter(argument -> !overrides.containsKey(
                                        argument.substring(2).replaceFirst("(?s)=.*", ""))),
                        overrides.entrySet().stream()
                                .map(property -> "--" + property.getKey() + "=" + property.getValue()))
                .toList();
    }
}
