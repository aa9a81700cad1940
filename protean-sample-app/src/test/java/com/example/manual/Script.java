package com.example.manual;

import io.protean.AggregateRoot;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import io.protean.memory.MemoryDomain;
import jakarta.persistence.Id;
import jakarta.validation.constraints.NotBlank;
import java.util.UUID;

/** The program of the manual's "Without Spring" section. */
public final class Script {

    static class Task extends AggregateRoot {
        @Id
        private final UUID id = UUID.randomUUID();

        private final String title;

        Task(String title) {
            this.title = title;
        }
    }

    @Command(partOf = Task.class)
    record AddTask(@NotBlank String title) {}

    @CommandHandler(partOf = Task.class)
    record TaskCommands(DomainRepository<Task> tasks) {
        @Handle
        UUID add(AddTask command) {
            Task task = new Task(command.title());
            tasks.add(task);
            return task.id;
        }
    }

    private Script() {}

    public static void main(String[] args) {
        try (Domain domain = MemoryDomain.named("todo")
                .handler(TaskCommands.class, d -> new TaskCommands(d.repositoryFor(Task.class)))
                .build()) {
            UUID id = domain.process(new AddTask("Water the plants"));
            System.out.println(domain.repositoryFor(Task.class).get(id).title);
        }
    }
}
