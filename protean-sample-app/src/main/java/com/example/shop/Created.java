package com.example.shop;

import java.util.UUID;

/** The answer to a request that creates something. */
public record Created(UUID id) {}
