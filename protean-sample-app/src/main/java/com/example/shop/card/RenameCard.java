package com.example.shop.card;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.util.UUID;

@Command(partOf = Card.class)
record RenameCard(
        @NotNull UUID cardId,
        @NotNull String currentTitle,
        @NotBlank @Size(max = 200) String title) implements Undoable {
    @Override
    public Undoable inverse(UUID cardId) {
        return new RenameCard(cardId, title, currentTitle);
    }
}
