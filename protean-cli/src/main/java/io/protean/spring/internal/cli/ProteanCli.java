package io.protean.spring.internal.cli;

import io.protean.exception.InvalidDataException;
import io.protean.internal.support.logging.OneLineFailure;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.SpringApplication;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** Runs one command. This is also the main class of the executable jar, which has no application around it. */
public final class ProteanCli {
    private static final Logger logger = LoggerFactory.getLogger(ProteanCli.class);

    private ProteanCli() {}

    public static void main(String[] args) {
        System.exit(run(null, Arguments.afterCommandName(List.of(args)).orElse(List.of(args))));
    }

    static int run(@Nullable SpringApplication around, List<String> commandLine) {
        Arguments arguments = Arguments.of(commandLine);
        RootCommand root = new RootCommand();
        Terminal terminal = Terminal.takeOver(root);
        try (Host host = new Host(around, arguments, root)) {
            int exitCode = commands(root, host, terminal)
                    .setOut(terminal.out())
                    .setErr(terminal.err())
                    .setExpandAtFiles(false)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .setParameterExceptionHandler((mistake, given) -> refuse(mistake, terminal))
                    .setExecutionExceptionHandler(
                            (failure, command, parsed) -> report(failure, command, terminal, root))
                    .setExecutionStrategy(parsed -> execute(parsed, root, host, terminal))
                    .execute(arguments.own().toArray(String[]::new));
            return terminal.flush() ? exitCode : 1;
        }
    }

    static CommandLine commands(RootCommand root, Host host, Terminal terminal) {
        return new CommandLine(root)
                .addSubcommand(new IrCommand(host, terminal))
                .addSubcommand(new SchemaCommand(host, terminal))
                .addSubcommand(new DocsCommand(host, terminal))
                .addSubcommand(new CheckCommand(host, terminal))
                .addSubcommand(new DlqCommand(host, terminal))
                .addSubcommand(new SubscriptionsCommand(host, terminal))
                .addSubcommand(new HeldCommand(host, terminal))
                .addSubcommand(new OutboxCommand(host, terminal))
                .addSubcommand(new ProjectionCommand(host, terminal))
                .addSubcommand(new CommandLine(new EventsCommand(host, terminal))
                        .addSubcommand(new ExportCommand(host, terminal)))
                .addSubcommand(new ForgetCommand(host, terminal))
                .addSubcommand(new DbCommand(host, terminal))
                .addSubcommand(new ServerCommand(host, terminal))
                .addSubcommand(new CompletionCommand(terminal));
    }

    private static int execute(ParseResult parsed, RootCommand root, Host host, Terminal terminal) {
        List<CommandLine> path = parsed.asCommandLineList();
        CommandLine command = path.get(path.size() - 1);
        Integer helped = CommandLine.executeHelpRequest(parsed);
        if (helped != null) {
            return helped;
        }
        if (root.format == RootCommand.Format.SUMMARY
                && !command.getCommandSpec().qualifiedName().endsWith("ir show")) {
            throw new ParameterException(command, "Only ir show has a summary. Use --format=text or --format=json");
        }
        if (root.logging.isOverridden()) {
            terminal.note("--log-config decides all logging, so --log-level and --log-format are ignored.");
        }
        try {
            // A command that only reads files would never set logging up.
            if (root.logging.isGiven() && !(command.getCommand() instanceof ServerCommand)) {
                host.environment();
                logger.debug("Running {}", command.getCommandSpec().qualifiedName());
            }
            return new CommandLine.RunLast().execute(parsed);
        } catch (CommandLine.PicocliException forTheHandlers) {
            throw forTheHandlers;
        } catch (RuntimeException | LinkageError failure) {
            return report(failure, command, terminal, root);
        }
    }

    private static int refuse(ParameterException mistake, Terminal terminal) {
        CommandLine command = mistake.getCommandLine();
        terminal.note(mistake.getMessage() + ".");
        CommandLine.UnmatchedArgumentException.printSuggestions(mistake, terminal.err());
        if (command.getSubcommands().isEmpty()) {
            terminal.note("See: " + command.getCommandSpec().qualifiedName() + " --help");
        } else {
            command.usage(terminal.err());
        }
        return command.getCommandSpec().exitCodeOnInvalidInput();
    }

    private static int report(Throwable failure, CommandLine command, Terminal terminal, RootCommand root) {
        Failures.describe(failure).lines().forEach(line -> terminal.note("Error: " + line));
        if (root.logging.isDebug()) {
            logger.debug("The command failed", OneLineFailure.of(failure));
        }
        return failure instanceof InvalidDataException
                ? command.getCommandSpec().exitCodeOnInvalidInput()
                : command.getCommandSpec().exitCodeOnExecutionException();
    }
}
