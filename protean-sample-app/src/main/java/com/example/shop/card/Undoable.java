package com.example.shop.card;

import java.util.UUID;

/** A command that another one takes back. */
interface Undoable {
    Undoable inverse(UUID cardId);
}
