package com.example.shop.card;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.util.UUID;

@Command(partOf = Card.class)
record MoveCard(
        @NotNull UUID cardId,
        @NotNull String currentColumn,
        @NotBlank @Size(max = 50) String column) implements Undoable {
    @Override
    public Undoable inverse(UUID cardId) {
        return new MoveCard(cardId, column, currentColumn);
    }
}
