package io.protean.spring.internal.cli;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(name = "completion", description = "Print a script that completes the command protean in bash and zsh.")
final class CompletionCommand implements Runnable {
    private final Terminal terminal;

    @Spec
    @Nullable
    CommandSpec spec;

    CompletionCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        String script = AutoComplete.bash("protean", requireNonNull(spec).root().commandLine());
        terminal.result(
                Map.of("script", script), script.replace("\t", " ").lines().toList());
    }
}
