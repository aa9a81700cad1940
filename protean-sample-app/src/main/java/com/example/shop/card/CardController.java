package com.example.shop.card;

import com.example.shop.Created;
import io.protean.DomainRepository;
import io.protean.History;
import io.protean.Projections;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/cards")
class CardController {
    /** A user's own change should be on the board by the time of the answer, but is no less done if it is not. */
    private static final Duration PATIENCE = Duration.ofMillis(500);

    private final Cards cards;
    private final DomainRepository<Card> repository;
    private final Projections projections;
    private final History history;

    record Renaming(String currentTitle, String title) {}

    record Move(String currentColumn, String column) {}

    record Change(String type, @Nullable String user, Instant time, Map<String, Object> data) {}

    CardController(Cards cards, DomainRepository<Card> repository, Projections projections, History history) {
        this.cards = cards;
        this.repository = repository;
        this.projections = projections;
        this.history = history;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    Created create(@RequestBody CreateCard command) {
        return new Created(projections
                .await(Board.class, PATIENCE, () -> cards.create(command))
                .result());
    }

    @PostMapping("/{id}/rename")
    void rename(@PathVariable UUID id, @RequestBody Renaming body) {
        change(() -> cards.rename(new RenameCard(id, body.currentTitle(), body.title())));
    }

    @PostMapping("/{id}/move")
    void move(@PathVariable UUID id, @RequestBody Move body) {
        change(() -> cards.move(new MoveCard(id, body.currentColumn(), body.column())));
    }

    @DeleteMapping("/{id}")
    void delete(@PathVariable UUID id) {
        change(() -> cards.delete(new DeleteCard(id)));
    }

    @PostMapping("/{id}/undo")
    void undo(@PathVariable UUID id) {
        change(() -> cards.undo(new UndoLastCommand(id)));
    }

    @GetMapping("/{id}")
    CardView get(@PathVariable UUID id) {
        return repository.get(id).view();
    }

    @GetMapping("/{id}/history")
    List<Change> history(@PathVariable UUID id) {
        Card card = repository.get(id);
        return history.of(Card.class, card.id()).commands().stream()
                .map(entry -> new Change(
                        entry.name(), entry.metadata().actor(), entry.metadata().time(), entry.data()))
                .toList();
    }

    private void change(Runnable command) {
        projections.runAndAwait(Board.class, PATIENCE, command);
    }
}
