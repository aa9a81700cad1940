package com.example.library;

import io.protean.AggregateRoot;
import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import io.protean.annotation.Projection;
import io.protean.annotation.Projector;
import io.protean.spi.DatabaseModel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.stereotype.Component;

/** Keeps an aggregate with no JPA annotation in a table that it did not design, and a projection in a cache. */
@SpringBootApplication
public class LibraryApplication {
    public enum Status {
        AVAILABLE,
        LENT
    }

    public record Shelf(String room, int row) {}

    public static class Loan {
        public Book book;
        public String reader;
        public Instant due;
    }

    @Event(partOf = Book.class)
    public record Lent(UUID book, String reader) {}

    public static class Book extends AggregateRoot {
        public UUID id = UUID.randomUUID();
        public String title = "Untitled";
        public Status status = Status.AVAILABLE;
        public Shelf shelf;
        public List<Loan> loans = new ArrayList<>();

        public Book lend(String reader) {
            Loan loan = new Loan();
            loan.book = this;
            loan.reader = reader;
            loan.due = Instant.EPOCH;
            loans.add(loan);
            status = Status.LENT;
            raise(new Lent(id, reader));
            return this;
        }
    }

    @Component
    static class BookModel implements DatabaseModel<Book> {
        @Override
        public Class<Book> type() {
            return Book.class;
        }

        @Override
        public Optional<String> table() {
            return Optional.of("legacy.books");
        }

        @Override
        public String keyOf(String field) {
            return Map.of("id", "book_no", "version", "revision", "shelf.room", "room")
                    .getOrDefault(field, field);
        }

        @Override
        public Object toStored(String field, Object value) {
            return field.equals("status") ? value.toString().substring(0, 1) : value;
        }

        @Override
        public Object fromStored(String field, Object stored) {
            return field.equals("status") ? (stored.equals("L") ? "LENT" : "AVAILABLE") : stored;
        }
    }

    public interface Books extends DomainRepository<Book> {
        default List<Book> availableIn(String room) {
            return find(Q.where("shelf.room").iexact(room).and(Q.where("status").exact(Status.AVAILABLE)))
                    .items();
        }
    }

    @Projection(provider = "cache")
    public static class Reader {
        public String id;
        public long loans;
    }

    @Projector(projectorFor = Reader.class)
    public record Readers(DomainRepository<Reader> readers) {
        @Handle
        void on(Lent event) {
            Reader reader = readers.findById(event.reader()).orElseGet(Reader::new);
            reader.id = event.reader();
            reader.loans++;
            readers.add(reader);
        }
    }
}
