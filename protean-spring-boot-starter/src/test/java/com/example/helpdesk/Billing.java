package com.example.helpdesk;

import io.protean.CommandOptions;
import io.protean.Domain;
import io.protean.ProcessInstance;
import io.protean.annotation.Handle;
import io.protean.annotation.OnTimeout;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Books an issue's comments on a contract after every third, by a timeout and a command. */
@ProcessManager(correlate = "id")
public record Billing(Domain domain) {

    public record Unbilled(List<String> comments) {}

    @Handle
    @Step(start = true)
    void on(Issue.Commented event, ProcessInstance<Unbilled> process) {
        List<String> comments =
                new ArrayList<>(process.isNew() ? List.of() : process.state().comments());
        comments.add(event.text());
        process.setState(new Unbilled(comments));
        if (comments.size() % 3 == 0) {
            process.setTimeout("bill", Duration.ofMillis(1));
        }
    }

    @OnTimeout("bill")
    void bill(ProcessInstance<Unbilled> process) {
        domain.process(
                new Contract.Book(
                        "billed-" + process.id(),
                        String.join(";", process.state().comments())),
                CommandOptions.defaults().asynchronously());
    }
}
