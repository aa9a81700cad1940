package com.example.cellar;

import io.protean.DomainRepository;
import io.protean.EventSourcedAggregate;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.DomainQuery;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import io.protean.annotation.Invariant;
import io.protean.annotation.Projection;
import io.protean.annotation.QueryHandler;
import io.protean.exception.ValidationException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** An event-sourced aggregate that guards nothing of its state, and a command that does whatever a test wants. */
@SpringBootApplication
public class CellarApplication {
    /** What this thread's {@link Visit} does with its shelf. */
    public static final ThreadLocal<Function<Shelf, Object>> VISITOR = new ThreadLocal<>();

    @Command(partOf = Shelf.class)
    public record Visit(String id) {}

    @Command(partOf = Shelf.class)
    public record Take(String id, long jars) {}

    @DomainQuery
    public record JarsOn(String id) {}

    @Event(partOf = Shelf.class)
    public record Built(String id) {}

    @Event(partOf = Shelf.class)
    public record Stocked(long jars) {}

    @Event(partOf = Shelf.class)
    public record Labelled(List<String> labels) {}

    @Event(partOf = Shelf.class)
    public record Chalked(String text) {}

    public static class Shelf extends EventSourcedAggregate {
        public String id;
        public long jars;
        public List<String> labels = new ArrayList<>();
        public StringBuilder chalk;

        private Shelf() {}

        public Shelf(String id) {
            raise(new Built(id));
        }

        public Shelf happen(Object event) {
            raise(event);
            return this;
        }

        public long stock(long more) {
            return happen(new Stocked(more)).jars;
        }

        public long take(long fewer) {
            if (fewer > jars) {
                throw new ValidationException("There are only " + jars + " jars");
            }
            return stock(-fewer);
        }

        @Apply
        void on(Built event) {
            id = event.id();
        }

        @Apply
        void on(Stocked event) {
            jars += event.jars();
        }

        @Apply
        void on(Labelled event) {
            labels = event.labels();
        }

        @Apply
        void on(Chalked event) {
            chalk = new StringBuilder(event.text());
        }

        @Invariant
        void holdsNoDebt() {
            if (jars < 0) {
                throw new ValidationException("A shelf cannot owe jars");
            }
        }
    }

    /** Its database has no transactions. */
    @Projection(provider = "notes")
    public static class Note {
        public String id;
    }

    @CommandHandler
    record Commands(DomainRepository<Shelf> shelves) {
        @Handle
        Object on(Visit command) {
            return VISITOR.get().apply(shelves.get(command.id()));
        }

        @Handle
        long on(Take command) {
            return shelves.get(command.id()).take(command.jars());
        }
    }

    @QueryHandler
    record Queries(DomainRepository<Shelf> shelves) {
        @Handle
        long on(JarsOn query) {
            return shelves.get(query.id()).jars;
        }
    }
}
