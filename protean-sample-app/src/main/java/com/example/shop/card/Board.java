package com.example.shop.card;

import io.protean.DomainRepository;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscription;

/** A fact holds the whole card, so one method serves every kind of change. */
@Projector(projectorFor = BoardCard.class)
@Subscription(holdAggregate = true)
class Board {
    private final DomainRepository<BoardCard> board;

    Board(DomainRepository<BoardCard> board) {
        this.board = board;
    }

    @Handle
    void on(CardFactEvent fact) {
        if (fact.deleted()) {
            board.findById(fact.id()).ifPresent(board::remove);
        } else {
            BoardCard card = board.findById(fact.id()).orElseGet(() -> new BoardCard(fact.id()));
            card.show(fact);
            board.add(card);
        }
    }
}
