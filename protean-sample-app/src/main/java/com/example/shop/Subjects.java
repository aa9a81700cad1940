package com.example.shop;

import java.util.Optional;
import java.util.UUID;

/** An erasure names a person by text, and a hook that fails on a mistyped id would be tried again for ever. */
public final class Subjects {

    private Subjects() {}

    public static Optional<UUID> uuidOf(String subjectId) {
        try {
            return Optional.of(UUID.fromString(subjectId));
        } catch (IllegalArgumentException nobodyOfOurs) {
            return Optional.empty();
        }
    }
}
