package com.example.shop.card;

import io.protean.AggregateRoot;
import io.protean.annotation.Aggregate;
import io.protean.exception.InvalidStateException;
import io.protean.exception.ObjectNotFoundException;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.UUID;

/** Each change says which value it replaces. So changes to different values both succeed, and a stale one is refused. */
@Entity
@Table(name = "cards")
@Aggregate(factEvents = true)
public class Card extends AggregateRoot {
    @Id
    private UUID id;

    private String title;

    @Column(name = "board_column")
    private String column;

    private boolean deleted;

    protected Card() {}

    Card(UUID id, String title, String column) {
        this.id = id;
        this.title = title;
        this.column = column;
    }

    void rename(String currentTitle, String newTitle) {
        requireCurrent("title", title, currentTitle);
        title = newTitle;
    }

    void move(String currentColumn, String newColumn) {
        requireCurrent("column", column, currentColumn);
        column = newColumn;
    }

    void delete() {
        requireOnBoard();
        deleted = true;
    }

    void restore() {
        if (!deleted) {
            throw new InvalidStateException("The card is on the board already");
        }
        deleted = false;
    }

    CardView view() {
        requireOnBoard();
        return new CardView(id, title, column);
    }

    UUID id() {
        return id;
    }

    boolean isDeleted() {
        return deleted;
    }

    private void requireCurrent(String what, String actual, String expected) {
        requireOnBoard();
        if (!actual.equals(expected)) {
            throw new InvalidStateException("Someone has changed the card's " + what + " to \"" + actual + "\"");
        }
    }

    private void requireOnBoard() {
        if (deleted) {
            throw new ObjectNotFoundException("Card " + id + " has been deleted");
        }
    }
}
