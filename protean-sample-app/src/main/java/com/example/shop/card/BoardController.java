package com.example.shop.card;

import io.protean.DomainRepository;
import io.protean.Q;
import java.util.List;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The page reads the projection, and reads it again whenever {@link BoardChanges} says so. */
@RestController
class BoardController {
    private final DomainRepository<BoardCard> board;

    BoardController(DomainRepository<BoardCard> board) {
        this.board = board;
    }

    @GetMapping(path = "/board", produces = MediaType.TEXT_HTML_VALUE)
    Resource page() {
        return new ClassPathResource("static/board.html");
    }

    @GetMapping("/cards")
    List<CardView> cards() {
        return board.find(Q.all().orderBy("title").orderBy("id")).items().stream()
                .map(BoardCard::view)
                .toList();
    }
}
