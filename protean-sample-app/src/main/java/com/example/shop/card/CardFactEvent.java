package com.example.shop.card;

import io.protean.annotation.Event;
import java.util.UUID;

@Event(partOf = Card.class)
record CardFactEvent(UUID id, String title, String column, boolean deleted) {}
