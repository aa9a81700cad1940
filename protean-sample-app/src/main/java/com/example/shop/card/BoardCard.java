package com.example.shop.card;

import io.protean.annotation.Projection;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.UUID;

@Entity
@Table(name = "board_cards")
@Projection
class BoardCard {
    @Id
    private UUID id;

    private String title = "";

    @Column(name = "board_column")
    private String column = "";

    protected BoardCard() {}

    BoardCard(UUID id) {
        this.id = id;
    }

    void show(CardFactEvent fact) {
        title = fact.title();
        column = fact.column();
    }

    CardView view() {
        return new CardView(id, title, column);
    }
}
