package com.example.shop.card;

import static java.util.Objects.requireNonNullElse;

import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import java.util.UUID;

@CommandHandler(partOf = Card.class)
class CardCommands {
    private final DomainRepository<Card> cards;

    CardCommands(DomainRepository<Card> cards) {
        this.cards = cards;
    }

    @Handle
    UUID create(CreateCard command) {
        Card card =
                new Card(requireNonNullElse(command.cardId(), UUID.randomUUID()), command.title(), command.column());
        cards.add(card);
        return card.id();
    }

    @Handle
    void rename(RenameCard command) {
        Card card = cards.get(command.cardId());
        card.rename(command.currentTitle(), command.title());
        cards.add(card);
    }

    @Handle
    void move(MoveCard command) {
        Card card = cards.get(command.cardId());
        card.move(command.currentColumn(), command.column());
        cards.add(card);
    }

    @Handle
    void delete(DeleteCard command) {
        Card card = cards.get(command.cardId());
        card.delete();
        cards.add(card);
    }

    @Handle
    void restore(RestoreCard command) {
        Card card = cards.get(command.cardId());
        card.restore();
        cards.add(card);
    }
}
