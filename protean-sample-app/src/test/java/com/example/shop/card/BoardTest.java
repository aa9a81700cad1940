package com.example.shop.card;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.test.TestEngine;
import io.protean.test.WithRealServers;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.annotation.DirtiesContext;

/** On PostgreSQL and Redis, with the shop's own migrations. */
@SpringBootTest
@WithRealServers
@DirtiesContext
class BoardTest {
    @Autowired
    Cards cards;

    @Autowired
    DomainRepository<BoardCard> board;

    @Autowired
    TestEngine engine;

    @Test
    void showsTheCardsThatHaveNotBeenDeleted() {
        UUID tea = cards.create(new CreateCard(null, "Tea", "To pack"));
        cards.move(new MoveCard(tea, "To pack", "Packed"));
        cards.delete(new DeleteCard(cards.create(new CreateCard(null, "Mistake", "To pack"))));

        engine.awaitIdle();

        assertThat(board.find(Q.all()).items())
                .extracting(BoardCard::view)
                .containsExactly(new CardView(tea, "Tea", "Packed"));
    }
}
