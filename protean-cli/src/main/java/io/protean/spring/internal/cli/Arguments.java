package io.protean.spring.internal.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A command line, divided between the command and the application.
 *
 * @param properties those such as {@code --spring.profiles.active=prod}, whose name has a dot
 */
record Arguments(List<String> own, List<String> properties) {
    private static final Pattern PROPERTY = Pattern.compile("--[^=.]+\\.[^=]*(=.*)?", Pattern.DOTALL);

    /** Returns the rest, if {@code protean} comes first or after nothing but {@code --name=value}. */
    static Optional<List<String>> afterCommandName(List<String> all) {
        List<String> leading = all.stream()
                .takeWhile(argument -> argument.startsWith("--") && argument.contains("="))
                .toList();
        boolean called = all.size() > leading.size() && all.get(leading.size()).equals("protean");
        return called
                ? Optional.of(Stream.concat(leading.stream(), all.stream().skip(leading.size() + 1L))
                        .toList())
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
