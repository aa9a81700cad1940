package com.example.shop.card;

import java.util.UUID;

record CardView(UUID id, String title, String column) {}
