package io.protean.internal.model;

import java.util.Collection;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Guesses which name a misspelt one was meant to be. */
public final class NearestName {

    private NearestName() {}

    public static String among(Collection<String> known, String misspelt) {
        return known.stream()
                .min(Comparator.<String>comparingInt(name -> editDistance(name, misspelt))
                        .thenComparing(Comparator.naturalOrder()))
                .orElse("");
    }

    private static int editDistance(String one, String other) {
        int[] above = IntStream.rangeClosed(0, other.length()).toArray();
        for (int i = 1; i <= one.length(); i++) {
            int[] row = new int[above.length];
            row[0] = i;
            for (int j = 1; j < row.length; j++) {
                int replace = above[j - 1] + (one.charAt(i - 1) == other.charAt(j - 1) ? 0 : 1);
                row[j] = Math.min(replace, Math.min(above[j], row[j - 1]) + 1);
            }
            above = row;
        }
        return above[other.length()];
    }
}
