package com.example.shop.card;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotNull;
import java.util.UUID;

@Command(partOf = Card.class)
record RestoreCard(@NotNull UUID cardId) implements Undoable {
    @Override
    public Undoable inverse(UUID cardId) {
        return new DeleteCard(cardId);
    }
}
