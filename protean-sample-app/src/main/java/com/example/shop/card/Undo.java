package com.example.shop.card;

import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.History;
import io.protean.Metadata;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import io.protean.exception.InvalidStateException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sends the inverse of a user's last command. It changes no card itself, so the card's history shows only that. */
@CommandHandler(partOf = Card.class)
class Undo {
    private final DomainRepository<Card> cards;
    private final History history;
    private final Domain domain;

    Undo(DomainRepository<Card> cards, History history, Domain domain) {
        this.cards = cards;
        this.history = history;
        this.domain = domain;
    }

    @Handle
    void undo(UndoLastCommand command, Metadata metadata) {
        Card card = cards.get(command.cardId());
        Undoable inverse = lastCommandOf(metadata.actor(), card).inverse(card.id());
        if (card.isDeleted() && !(inverse instanceof RestoreCard)) {
            throw new InvalidStateException("Someone has deleted the card");
        }
        domain.process(inverse);
    }

    private Undoable lastCommandOf(@Nullable String user, Card card) {
        return history.of(Card.class, card.id()).commands().newestFirst().stream()
                .filter(entry -> Objects.equals(entry.metadata().actor(), user))
                .map(entry -> (Undoable) entry.message())
                .findFirst()
                .orElseThrow(() -> new InvalidStateException("You have not changed this card"));
    }
}
