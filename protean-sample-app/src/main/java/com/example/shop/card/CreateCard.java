package com.example.shop.card;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Command(partOf = Card.class)
record CreateCard(
        @Nullable UUID cardId,
        @NotBlank @Size(max = 200) String title,
        @NotBlank @Size(max = 50) String column) implements Undoable {
    @Override
    public Undoable inverse(UUID cardId) {
        return new DeleteCard(cardId);
    }
}
