package com.example.shop.card;

import io.protean.annotation.CommandGateway;
import java.util.UUID;

@CommandGateway
interface Cards {
    UUID create(CreateCard command);

    void rename(RenameCard command);

    void move(MoveCard command);

    void delete(DeleteCard command);

    void undo(UndoLastCommand command);
}
