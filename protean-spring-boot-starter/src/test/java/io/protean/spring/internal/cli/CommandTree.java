package io.protean.spring.internal.cli;

import java.util.stream.Stream;
import picocli.CommandLine;

/** Lists the commands and their flags. It is in this package to reach them. */
public final class CommandTree {

    private CommandTree() {}

    public static Stream<String> lines() {
        return linesOf(ProteanCli.commands(new RootCommand(), null, null));
    }

    private static Stream<String> linesOf(CommandLine command) {
        String name = "command " + command.getCommandSpec().qualifiedName();
        Stream<String> flags = command.getCommandSpec().options().stream()
                .filter(option -> !option.inherited())
                .flatMap(option -> Stream.of(option.names()))
                .map(flag -> name + " " + flag);
        return Stream.concat(
                Stream.concat(Stream.of(name), flags),
                command.getSubcommands().values().stream().flatMap(CommandTree::linesOf));
    }
}
