package com.example.shop.card;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotNull;
import java.util.UUID;

@Command(partOf = Card.class)
record UndoLastCommand(@NotNull UUID cardId) {}
